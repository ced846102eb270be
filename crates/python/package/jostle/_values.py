"""From Python's values to those of a scenario."""

import json
import math
import operator
import os
import re
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any

from jostle._native import InputError

# As deep as a scenario may nest. It also ends a list that holds itself.
NESTING = 32


def plain(value: Any, place: tuple[str, ...]) -> Any:  # noqa: ANN401
    """What JSON can hold. `place` is the path of keys to the value."""
    if len(place) > NESTING:
        raise InputError(f"scenario: {'.'.join(place[:3])}: values nest more than {NESTING} deep")
    if hasattr(value, "geom_type"):
        return _shape(value, place)
    if hasattr(value, "to_numpy"):
        value = value.to_numpy()
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, float) and not math.isfinite(value):
        # As text it is refused by the scenario's reader, which names the key.
        return str(value)
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {str(key): plain(item, (*place, str(key))) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        if place[-1:] == ("walls",):
            return [wall for item in value for wall in _walls(item, place)]
        return [plain(item, (*place, str(number))) for number, item in enumerate(value)]
    raise InputError(f"scenario: {'.'.join(place)}: a scenario cannot hold a {type(value).__name__}")


def _shape(shape: Any, place: tuple[str, ...]) -> Any:  # noqa: ANN401
    key = place[-1] if place else ""
    if key == "walls":
        return _walls(shape, place)
    if key == "obstacles":
        return [shape.wkt]
    if shape.geom_type == "Point" and not shape.is_empty:
        return plain([shape.x, shape.y], place)
    if shape.geom_type == "MultiPoint":
        return plain(list(shape.geoms), place)
    if shape.geom_type == "LineString" and len(shape.coords) == 2:
        return _walls(shape, place)[0]
    return shape.wkt


def _walls(item: Any, place: tuple[str, ...]) -> list[Any]:  # noqa: ANN401
    """A wall for each piece of a line."""
    kind = getattr(item, "geom_type", None)
    if kind == "MultiLineString":
        return [wall for line in item.geoms for wall in _walls(line, place)]
    inside = (*place, "wall")
    if kind in ("LineString", "LinearRing"):
        return [plain([*start[:2], *end[:2]], inside) for start, end in pairwise(item.coords)]
    return [plain(item, inside)]


def setting(key: str, value: object) -> str:
    """As it would be written after `--set KEY=`."""
    value = plain(value, tuple(key.split(".")))
    is_word = isinstance(value, str) and re.fullmatch(r"[A-Za-z][\w./-]*", value)
    return str(value) if is_word and value not in ("true", "false", "inf", "nan") else _toml(key, value)


def _toml(key: str, value: object) -> str:
    if isinstance(value, dict):
        entries = (
            f"{_toml(key, name)} = {_toml(key, item)}" for name, item in value.items() if item is not None
        )
        return "{" + ", ".join(entries) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(_toml(key, item) for item in value) + "]"
    if value is None:
        raise InputError(f"{key}: a value cannot be set to None")
    return json.dumps(value, ensure_ascii=False)


def whole(what: str, value: int) -> int:
    number = operator.index(value)
    if not 0 <= number < 2**64:
        raise InputError(f"{what} must be a whole number from 0 to {2**64 - 1}, but is {number}")
    return number


def pair(what: str, value: Iterable[float]) -> list[float]:
    """From two numbers or a shapely point."""
    numbers = plain(value, (what,))
    if (
        not isinstance(numbers, list)
        or len(numbers) != 2
        or not all(isinstance(n, int | float) for n in numbers)
    ):
        raise InputError(f"{what} must be two finite numbers, but is {value!r}")
    return numbers
