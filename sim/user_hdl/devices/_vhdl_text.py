"""What GHDL cannot be asked or told: a port's spelling, a vector generic, an unstated library."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import product

from hashfab.golden.crc import reflect
from hashfab.golden.errors import InputError
from hashfab.golden.parameters import Algorithm

from ._device import UntestableError
from ._outline import NAME, code_of, split_list
from ._parameters import Parameter, Vector

_VECTOR = r"(?i)vector|signed|\bslv\b"
# The words in a generic's name that suggest one of the algorithm's own parameters.
_CONSTANTS = {"poly": "poly|gen", "init": "init|seed|preset", "xorout": "xor"}


def _declarations(code: str, top: str, clause: str) -> Iterator[tuple[slice, list[str], str, bool]]:
    """Each of the top's generics or ports: its place, names and type, and if it has a default."""
    header = rf"(?is)\bentity\s+{top}\s+is\b(?:(?!\bend\b).)*?\b{clause}\s*\("
    if opening := re.search(header, code):
        for item in split_list(code, opening.end(), ";"):
            names, colon, rest = re.sub(r"(?i)\b(constant|signal)\b", "", code[item]).partition(":")
            if colon:
                yield item, re.findall(NAME, names), rest.partition(":=")[0], ":=" in rest


def port_spellings(texts: Sequence[str], top: str) -> dict[str, str]:
    code = "\n".join(code_of("vhdl", text) for text in texts)
    return {
        name.lower(): name for _, names, *_ in _declarations(code, top, "port") for name in names
    }


def _likely_values(name: str, kind: str, given: int | None, algorithm: Algorithm) -> list[object]:
    if re.search(_VECTOR, kind):
        named = (field for field, words in _CONSTANTS.items() if re.search(words, name.lower()))
        number = getattr(algorithm, next(named, ""), None) if given is None else given
        if number is None:
            return []
        # A register that shifts right holds its constants reflected.
        forms = [number] if given is not None else [number, reflect(number, algorithm.width)]
        return [f"{algorithm.width}'h{form:x}" for form in dict.fromkeys(forms)]
    if "boolean" in kind.lower():
        return ["false", "true"]
    return (
        [*dict.fromkeys([8, algorithm.width])] if re.search("(?i)width|size|len|bits", name) else []
    )


def _require_values(
    top: str,
    generics: Mapping[str, tuple[str, bool]],
    given: Mapping[str, Parameter],
    algorithm: Algorithm,
) -> None:
    by_lower = {name.lower(): name for name in given}
    problems, choices = [], {}
    for name, (kind, has_default) in generics.items():
        value = given.get(key := by_lower.get(name.lower(), name))
        if value is None and not has_default:
            problems.append(f"generic {name} of {top} has no default: give it with --parameter")
            choices[key] = _likely_values(name, kind, None, algorithm)
        elif type(value) is int and re.search(_VECTOR, kind) and "range" not in kind.lower():
            problems.append(f"generic {name} of {top} is a vector: give its width, as in 16'h1021")
            choices[key] = _likely_values(name, kind, value, algorithm)
    if problems:
        mixes = [dict(zip(choices, mix, strict=True)) for mix in product(*choices.values())]
        raise UntestableError("; ".join(problems), [{"parameters": mix} for mix in mixes])


def with_vector_defaults(
    texts: Sequence[str], top: str, parameters: Mapping[str, Parameter], algorithm: Algorithm
) -> list[str]:
    """The texts, with each vector in `parameters` made the default of the top's generic."""
    vectors = {name.lower(): v for name, v in parameters.items() if isinstance(v, Vector)}
    generics, changed = dict[str, tuple[str, bool]](), []
    for text in texts:
        declarations = list(_declarations(code_of("vhdl", text), top, "generic"))
        for _, names, kind, has_default in declarations:
            generics |= dict.fromkeys(names, (kind, has_default))
        for item, names, kind, _ in declarations[::-1]:
            if vectors.keys() & map(str.lower, names):
                text = (
                    text[: item.start]
                    + _redeclared(text[item], names, kind, vectors)
                    + text[item.stop :]
                )
        changed.append(text)
    if unknown := vectors.keys() - map(str.lower, generics):
        raise InputError(f"{top} has no generic {min(unknown)}")
    _require_values(top, generics, parameters, algorithm)
    return changed


def _redeclared(text: str, names: Sequence[str], kind: str, vectors: Mapping[str, Vector]) -> str:
    """One declaration for each name, on as many lines as before."""
    plain = re.sub("--.*", "", text)
    declared = []
    for name in names:
        default = "".join(plain.partition(":=")[1:])
        if vector := vectors.get(name.lower()):
            quote = "'" if vector.width == 1 and not re.search(_VECTOR, kind) else '"'
            default = f":= {quote}{vector.value:0{vector.width}b}{quote}"
        declared.append(" ".join(f"{name} : {kind} {default}".split()))
    return "; ".join(declared) + "\n" * text.count("\n")


def in_one_library(texts: Sequence[str], kept: Collection[str]) -> tuple[list[str], list[str]]:
    """The texts with `work` for each library, but those `kept`, whose units are among them.

    Also the names of those libraries.
    """
    codes = [code_of("vhdl", text).lower() for text in texts]
    code = "\n".join(codes)
    units = re.findall(
        rf"\b(?:entity|package|context|configuration)\s+({NAME})\s+(?:is|of)\b", code
    )
    named = re.findall(NAME, " ".join(re.findall(r"\blibrary\s([^;]*);", code)))
    foreign = [name for name in dict.fromkeys(named) if name not in {"ieee", "std", "work", *kept}]
    selection = rf"(?=\s*\.\s*(?:{'|'.join([*units, 'all'])})\b)"
    merged = [
        name
        for name in foreign
        if re.search(rf"\b{name}{selection}", code) or not re.search(rf"\b{name}\s*\.", code)
    ]
    if not merged:
        return list(texts), []
    library, changed = rf"(?<![\w.])(?:{'|'.join(merged)})\b", []
    for text, own in zip(texts, codes, strict=True):
        places = [found.span() for found in re.finditer(library + selection, own)]
        for clause in re.finditer(r"\blibrary\s[^;]*;", own):
            places += [found.span() for found in re.compile(library).finditer(own, *clause.span())]
        for start, end in sorted(places, reverse=True):
            text = text[:start] + "work" + text[end:]
        changed.append(text)
    return changed, merged
