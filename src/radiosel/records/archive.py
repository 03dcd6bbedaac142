"""Stores a frozen dataclass in one file that needs no pickle: its arrays as they are, and the rest as JSON."""

import json
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, Self, get_args, get_origin, get_type_hints

import numpy as np

from radiosel.arrays import Array
from radiosel.io.results import Location, replacing

_hints: Callable[[type], dict[str, Any]] = cache(get_type_hints)


def _encoded(value: Any, arrays: dict[str, Array]) -> Any:
    if isinstance(value, str | bool | int | float | NoneType):
        return value
    if isinstance(value, np.ndarray):
        arrays[name := f"array_{len(arrays)}"] = value
        return name
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Enum):
        return value.name
    if is_dataclass(value):
        return {field.name: _encoded(getattr(value, field.name), arrays) for field in fields(value)}
    if isinstance(value, Mapping):
        return {key: _encoded(part, arrays) for key, part in value.items()}
    return [part if isinstance(part, str) else _encoded(part, arrays) for part in value]


def _decoded(value: Any, kind: Any, array: Callable[[str], Array]) -> Any:
    if isinstance(value, bool | float | NoneType) or kind in (str, int, list[str], list[float]):
        return value
    origin, parts = get_origin(kind) or kind, get_args(kind)
    if origin is UnionType:
        return _decoded(value, parts[0], array)
    if origin is np.ndarray:
        return array(value)
    if isinstance(kind, type) and issubclass(kind, Enum):
        return kind[value]
    if isinstance(kind, type) and is_dataclass(kind):
        return kind(**{name: _decoded(part, _hints(kind)[name], array) for name, part in value.items()})
    if origin is dict:
        return {key: _decoded(part, parts[1], array) for key, part in value.items()}
    if origin in (list, tuple):
        return origin(_decoded(part, parts[0], array) for part in value)
    return value


class Archived:
    """The base of a frozen dataclass that saves and loads itself."""

    def save(self, path: Location) -> None:
        arrays: dict[str, Any] = {}
        text = json.dumps(_encoded(self, arrays))
        with replacing(path) as partial, partial.open("wb") as file:
            np.savez(file, fields=np.frombuffer(text.encode(), np.uint8), **arrays)

    @classmethod
    def load(cls, path: Location) -> Self:
        with np.load(path) as archive:
            return _decoded(json.loads(archive["fields"].tobytes()), cls, archive.__getitem__)

    @classmethod
    def _load_part(cls, path: Location, field: str, key: str | None = None) -> Any:
        """One field, or one entry of it, without the other arrays."""
        with np.load(path) as archive:
            value, kind = json.loads(archive["fields"].tobytes())[field], _hints(cls)[field]
            if key is not None:
                value, kind = value.get(key), get_args(kind)[1]
            return _decoded(value, kind, archive.__getitem__)
