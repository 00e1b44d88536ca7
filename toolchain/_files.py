"""Write output files whole or not at all."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from hashfab.golden.errors import InputError


def require_file_name(path: str | os.PathLike[str]) -> None:
    given = Path(path)
    if not os.fspath(path):
        raise InputError("the name of the file to write is empty")
    if given.is_dir() or os.fspath(path).endswith((os.sep, "/")):
        raise InputError(f"{os.fspath(path)} is a folder: name a file to write")
    if blocking := next(filter(Path.is_file, given.parents), None):
        raise InputError(f"cannot write {given}: {blocking} is a file, not a folder")


def require_writable(path: str | os.PathLike[str]) -> None:
    """A file that is marked read-only stays, though its folder would let it be replaced."""
    require_file_name(path)
    given = Path(path)
    # Root may write to anything, so the mark itself counts too.
    if given.is_file() and not (os.access(given, os.W_OK) and given.stat().st_mode & 0o222):
        raise InputError(f"cannot write {given}: it is read-only")


def require_no_input(
    output: str | os.PathLike[str], inputs: Iterable[str | os.PathLike[str] | None]
) -> None:
    """Writing `output` must not destroy a file that it is made from."""
    for name in filter(None, inputs):
        if os.path.isfile(output) and os.path.isfile(name) and os.path.samefile(output, name):
            raise InputError(f"{output} is one of the sources: write to another file")


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path, which takes the place of `path` only if the block succeeds."""
    require_writable(path)
    given = Path(path)
    if given.exists() and not given.is_file():
        yield given  # a device or a pipe, which must not be replaced
        return
    target = given.resolve()
    scratch = target.with_name(f".hashfab-{os.urandom(6).hex()}{target.suffix}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch.touch()
    except OSError as error:
        raise InputError(f"cannot write {given}: {error.strerror}") from None
    try:
        yield scratch
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def write_whole(path: str | os.PathLike[str], content: str | bytes) -> None:
    with replacing(path) as scratch:
        try:
            scratch.write_bytes(content.encode() if isinstance(content, str) else content)
        except OSError as error:
            raise InputError(f"cannot write {path}: {error.strerror}") from None
