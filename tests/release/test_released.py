"""What a release offered is still there. Additions pass; a removal or a change fails."""

import json
from pathlib import Path

import pytest
import surface

from hashfab.golden.bloom_model import BloomModel
from hashfab.golden.bloom_parameters import BloomContents

RELEASED = json.loads((Path(__file__).parent / "6d8b58d.json").read_text())


def breaks(released, now):
    """Why a call that suited the `released` arguments may not suit those of `now`."""
    by_name = {name: (kind, default) for name, kind, default in now}
    for place, (name, kind, default) in enumerate(released):
        if name not in by_name:
            yield f"{name} is gone"
        elif kind != "KEYWORD_ONLY" and "VAR" not in kind and now[place][:2] != [name, kind]:
            yield f"{name} has moved"
        elif default not in ("required", by_name[name][1]):
            yield f"{name} has another default"
    old = {name for name, _, _ in released}
    for name, (kind, default) in by_name.items():
        if name not in old and default == "required" and "VAR" not in kind:
            yield f"{name} is new and required"


def test_every_public_name_takes_its_released_arguments():
    assert set(RELEASED["names"]) - set(surface.public_paths()) == set()
    broken = {
        path: reasons
        for path, released in RELEASED["names"].items()
        if released is not None and (reasons := list(breaks(released, surface.signature(path))))
    }
    assert broken == {}


@pytest.mark.parametrize(
    ("now", "reason"),
    [
        (lambda data, *, seed=0, more=1: 0, None),
        (lambda data: 0, "seed is gone"),
        (lambda *, data, seed=0: 0, "data has moved"),
        (lambda data, *, seed=1: 0, "seed has another default"),
        (lambda data, more, *, seed=0: 0, "more is new and required"),
    ],
)
def test_a_changed_signature_is_noticed(now, reason):
    released = surface.arguments(lambda data, *, seed=0: 0)
    assert next(breaks(released, surface.arguments(now)), None) == reason


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_flags(command):
    now = surface.flags(command)
    for flag, released in RELEASED["flags"][command].items():
        assert now[flag]["value"] == released["value"], flag
        assert not now[flag]["choices"] or set(released["choices"]) <= set(now[flag]["choices"])


@pytest.mark.parametrize(
    "command",
    [
        pytest.param(command, marks=[pytest.mark.sweep] * command.startswith("board build"))
        for command in RELEASED["json"]
    ],
)
def test_json_keys(command):
    assert set(RELEASED["json"][command]) - set(surface.json_keys(command)) == set()


@pytest.mark.parametrize("options", RELEASED["ports"])
def test_module_names_and_ports(options):
    assert surface.ports(options) == RELEASED["ports"][options]


def test_a_filter_saved_in_format_1_opens_whole(vectors):
    data = (vectors / "bloom_format_1.bin").read_bytes()
    saved = BloomModel.from_contents(BloomContents.from_bytes(data))
    rebuilt = BloomModel(saved.parameters)
    for key in range(0, 1000, 5):
        assert key in saved
        rebuilt.add(key)
    assert saved.contents == rebuilt.contents
    assert sum(key in saved for key in range(1000)) < 250
