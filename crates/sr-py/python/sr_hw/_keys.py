"""A spec's keys, from Python's values to the text that a flag would have."""

from collections.abc import Iterable, Mapping, Sequence
from typing import SupportsIndex

Format = str | Mapping[str, str | int] | None
Key = Format | int | Sequence[str]
Clauses = str | Iterable[str] | None

_FORMATS = ("to", "from", "a", "b", "c", "via", "product")


def spell(keys: Sequence[tuple[str, Key]]) -> list[tuple[str, str]]:
    """The keys that are set, under their YAML names."""
    spelled: dict[str, str] = {}
    for keyword, value in keys:
        name = keyword.removesuffix("_").replace("_", "-")
        if value is None:
            continue
        if name in spelled:
            raise TypeError(f"the key `{name}` is given twice; keep one")
        spelled[name] = _text(name, value)
    return list(spelled.items())


def flags(keys: Iterable[tuple[str, str]]) -> list[str]:
    """Spelled keys as the flags of a command."""
    return [f"--{name}={text}" for name, text in keys]


def clauses(assume: Clauses) -> list[str]:
    """The argument `assume`, which is one clause or several."""
    if assume is None:
        return []
    listed = [assume] if isinstance(assume, str) else list(assume)
    if not all(isinstance(clause, str) for clause in listed):
        raise TypeError(f"assume cannot be {assume!r}; give clauses, as in ['no-nan', '0.25..1e3']")
    return listed


def _text(name: str, value: object) -> str:
    if isinstance(value, str | bool):
        return str(value)
    if isinstance(value, SupportsIndex):
        return hex(value) if name == "nan" else str(value)
    if name in _FORMATS and isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {field}" for key, field in value.items()) + "}"
    if name == "lanes" and isinstance(value, Sequence):
        return ";".join(map(str, value))
    raise TypeError(f"{name} cannot be {value!r}; give it as a spec file would have it")
