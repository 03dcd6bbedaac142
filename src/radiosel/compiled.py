"""The decorator for numba kernels."""

import inspect
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast
from zlib import crc32

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Reordered sums vectorize; infinities and NaN must keep their meaning, because they reject a proposal.
_REORDER = {"reassoc", "contract", "arcp"}


def kernel(
    *, calls: tuple[ModuleType, ...] = (), reorder: bool = False, inline: bool = False, allocates: bool = True
) -> Callable[[Function], Function]:
    """Compile on first use, release the GIL, and cache on disk where some folder is writable.

    numba's cache only notices edits to a kernel's own file. ``calls`` names the other modules whose kernels it uses;
    their checksum becomes part of the cache's name. A kernel that never ``allocates`` is spared reference counting.
    """

    def decorate(function: Function) -> Function:
        for module in calls:
            function.__qualname__ += f"_{crc32(Path(inspect.getfile(module)).read_bytes()):08x}"
        options: dict[str, Any] = {
            "nogil": True,
            "error_model": "numpy",
            "fastmath": _REORDER if reorder else False,
            "forceinline": inline,
            "_nrt": allocates,
        }
        try:
            return cast(Function, numba.njit(cache=True, **options)(function))
        except RuntimeError:  # neither the install nor the home folder can be written
            return cast(Function, numba.njit(**options)(function))

    return decorate
