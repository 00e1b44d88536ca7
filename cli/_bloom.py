# amaranth: UnusedElaboratable=no
"""What `sim`, `export` and `synth` do differently when ALGO is bloom."""

import argparse
import json
import sys
import warnings
from dataclasses import replace

from hashfab.analysis import KeyLine, parse_keys
from hashfab.golden.bloom_model import BloomModel
from hashfab.golden.bloom_parameters import FORMAT_VERSION, BloomContents, BloomParameters
from hashfab.golden.errors import InputError
from hashfab.rtl import BloomOperation, BloomUnit
from hashfab.sim.checks import simulate_and_compare

from ._core_options import core_options
from ._input import Input
from ._progress import progress

_SIZING = ("items", "error_rate", "size", "hashes")
_OPTIONS = ("key_width", *_SIZING, "preload", "hex_keys", "add", "query")
_DEFAULT = BloomParameters()
_DEFAULT_RATE = 0.01


def add_bloom_arguments(parser: argparse.ArgumentParser, *, simulating: bool = False) -> None:
    group = parser.add_argument_group(
        "ALGO bloom",
        "Size it by --items and --error-rate, or by --size and --hashes. With none of these it has "
        f"{_DEFAULT.size} bits and {_DEFAULT.hashes} hashes, or more if the keys given need them.",
    )
    for option, kind, metavar, meaning in [
        ("--key-width", int, "N", f"bits in a key (default {_DEFAULT.key_width})"),
        ("--items", int, "N", "the keys it is to hold"),
        ("--error-rate", float, "P", f"the share of false positives (default {_DEFAULT_RATE})"),
        ("--size", int, "BITS", "the filter's bits, rounded up to a power of two for each hash"),
        ("--hashes", int, "K", "the number of hashes"),
    ]:
        group.add_argument(option, type=kind, metavar=metavar, help=meaning)
    preload = ["--preload"] + ["--add"] * (not simulating)
    group.add_argument(*preload, metavar="FILE", help="keys or saved contents to hold at power-up")
    if simulating:
        group.add_argument("--add", metavar="FILE", help="keys to add, one a line")
        group.add_argument("--query", metavar="FILE", help="keys to ask for after that")
    group.add_argument(
        "--hex-keys", action="store_true", default=None, help="read keys without 0x as hex"
    )


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _given(args: argparse.Namespace, *names: str) -> dict[str, int]:
    return {name: value for name in names if (value := getattr(args, name, None)) is not None}


def is_bloom(algorithm: str) -> bool:
    return "".join(filter(str.isalnum, algorithm)).lower() == "bloom"


def wants_bloom(args: argparse.Namespace) -> bool:
    """Whether ALGO is bloom. Options that belong to the other kind of core are refused."""
    if not is_bloom(args.algorithm):
        for name in _given(args, *_OPTIONS):
            raise InputError(f"{_flag(name)} is for bloom only, not {args.algorithm}")
        return False
    for name in core_options(args):
        raise InputError(
            f"bloom has no {_flag(name)}: it takes one key of --key-width bits per cycle"
        )
    return True


def keys_in(args: argparse.Namespace, name: str, data: bytes, key_width: int) -> list[KeyLine]:
    if BloomContents.is_saved(data):
        raise InputError(f"{name} holds saved contents, not keys: give it to --preload")
    try:
        return parse_keys(data, key_width=key_width, hex_keys=bool(args.hex_keys))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _parameters(args: argparse.Namespace, key_width: int, keys: int) -> BloomParameters:
    """The size that the options ask for. Where they are silent, it suits this many `keys`."""
    items = keys if args.items is None else args.items
    exact = _given(args, "size", "hashes")
    if exact and args.error_rate is not None:
        raise InputError("give --items and --error-rate, or --size and --hashes, not both")
    if exact or (not _given(args, *_SIZING) and _DEFAULT.error_rate_at(keys) <= _DEFAULT_RATE):
        return BloomParameters(key_width=key_width, items=items, **exact)
    if not items:
        raise InputError("--error-rate needs --items: the number of keys to hold at that rate")
    rate = _DEFAULT_RATE if args.error_rate is None else args.error_rate
    return BloomParameters.for_items(items, rate, key_width=key_width)


def _saved_unit(args: argparse.Namespace, saved: bytes) -> BloomUnit:
    try:
        contents = BloomContents.from_bytes(saved)
    except InputError as error:
        raise InputError(f"{args.preload}: {error}") from None
    shape = contents.parameters
    for name, value in _given(args, "key_width", "size", "hashes", "error_rate").items():
        if name == "error_rate" or value != getattr(shape, name):
            raise InputError(f"{args.preload} is a filter of {shape}: leave out {_flag(name)}")
    return BloomUnit(replace(shape, **_given(args, "items")), contents=contents)


def _unit_and_keys(args: argparse.Namespace, to_add: str | None) -> tuple[BloomUnit, list[KeyLine]]:
    """The unit, and the keys in the file `to_add`."""
    if args.items is not None and args.items < 1:
        raise InputError(f"--items must be at least 1, not {args.items}")
    preload = b"" if args.preload is None else Input(args.preload).read()
    adding = b"" if to_add is None else Input(to_add).read()
    if BloomContents.is_saved(preload):
        unit = _saved_unit(args, preload)
        return unit, keys_in(args, str(to_add), adding, unit.data_width)
    key_width = BloomParameters(**_given(args, "key_width")).key_width
    held = keys_in(args, args.preload, preload, key_width)
    added = keys_in(args, str(to_add), adding, key_width)
    if args.preload is not None and not held:
        warnings.warn(f"{args.preload} holds no keys: the filter starts empty", stacklevel=1)
    keys = len({key for key, _ in held + added})
    model = BloomModel(_parameters(args, key_width, keys))
    if args.items is not None and keys > args.items:
        rate = model.parameters.error_rate_at(keys)
        problem = f"{keys} keys are more than --items {args.items}: the error rate is {rate:.3g}"
        warnings.warn(problem, stacklevel=1)
    for key, _ in held:
        model.add(key)
    contents = None if args.preload is None else model.contents
    return BloomUnit(model.parameters, contents=contents), added


def chosen_unit(args: argparse.Namespace) -> BloomUnit:
    return _unit_and_keys(args, None)[0]


def size_report(unit: BloomUnit) -> dict[str, float]:
    names = ("key_width", "size", "hashes", "items", "error_rate")
    return {name: getattr(unit.parameters, name) for name in names} | {"format": FORMAT_VERSION}


def state_size(unit: BloomUnit) -> None:
    facts = unit._facts()
    preloaded = f"; preloaded with {facts['Preloaded']}" if "Preloaded" in facts else ""
    print(f"bloom: {facts['Size']}; error rate {facts['Error rate']}{preloaded}", file=sys.stderr)


def _files(args: argparse.Namespace) -> tuple[str | None, str]:
    """The files to add and to query. Positional names fill in for the options left out."""
    names = list(args.files)
    query = names.pop() if names and args.query is None else args.query
    add = names.pop() if names and args.add is None else args.add
    if names or args.text or args.hex or args.bits or None in (query, add or args.preload):
        raise InputError("sim bloom takes two files of keys: --add FILE --query FILE")
    if [add, query, args.preload].count("-") > 1:
        raise InputError("standard input can be only one of the files")
    return add, query


def print_answers(
    queried: list[KeyLine], found: list[bool], about: dict[str, float], *, as_json: bool
) -> None:
    """A line for each key, or JSON that opens with `about`."""
    answers = [
        {"input": text, "key": key, "present": present}
        for (key, text), present in zip(queried, found, strict=True)
    ]
    if as_json:
        print(json.dumps(about | {"answers": answers}, indent=2))
        return
    for answer in answers:
        print(f"{'present' if answer['present'] else 'absent':<9}{answer['input']}")


def run_sim(args: argparse.Namespace) -> int:
    add, query = _files(args)
    unit, added = _unit_and_keys(args, add)
    queried = keys_in(args, query, Input(query).read(), unit.data_width)
    requests = [(BloomOperation.ADD, key) for key, _ in added]
    requests += [(BloomOperation.QUERY, key) for key, _ in queried]
    with progress("simulating", len(requests)) as advance:
        options = {"simulator": args.simulator, "vcd": args.vcd}
        found = simulate_and_compare(unit, requests, advance, **options)[len(added) :]
    if not args.json:
        state_size(unit)
    print_answers(queried, found, size_report(unit), as_json=args.json)
    return 0
