"""Numba set-up. Import this late: Numba takes half a second to load."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])


class _Announcer(event.Listener):
    """Numba sends its event only when the cache has missed."""

    announced = False

    def on_start(self, event: Any) -> None:
        source = Path(event.data["dispatcher"].py_func.__code__.co_filename)
        if not self.announced and source.is_relative_to(Path(__file__).parent):
            self.announced = True
            print("Compiling the geometry kernel: a few seconds, once only.", file=sys.stderr)

    def on_end(self, event: Any) -> None:
        pass


event.register("numba:compile", _Announcer())


def compiled(function: Function) -> Function:
    # No fastmath: the tree's box test relies on rounding exactly as the vertex test does.
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no folder can be written to, so compile on every run
        return cast(Function, numba.njit(**options)(function))
