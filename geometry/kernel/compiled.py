"""Numba set-up. Import this late: Numba takes half a second to load."""

import sys
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import intrinsic, register_jitable

from ...files.processes import is_helper

Function = TypeVar("Function", bound=Callable[..., Any])
# No fastmath: the tree's box test relies on rounding exactly as the vertex test does.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "forceinline": True}
_COMPILING = "Compiling the calculations, which takes some seconds."
_KEPT = "Later runs will use the result."
_NOT_KEPT = (
    "Every run will do so again, since no folder for the result can be written to. Name one in "
    "the environment variable NUMBA_CACHE_DIR."
)
_is_kept: dict[Callable[..., Any], bool] = {}  # for each of our compiled functions


class _Announcer(event.Listener):
    """Numba sends its event only when the cache has missed."""

    announced = False

    def on_start(self, event: Any) -> None:
        function = event.data["dispatcher"].py_func
        if function in _is_kept and not (self.announced or is_helper()):
            self.announced = True
            print(_COMPILING, _KEPT if _is_kept[function] else _NOT_KEPT, file=sys.stderr)

    def on_end(self, event: Any) -> None:
        pass


event.register("numba:compile", _Announcer())


def compiled(function: Function) -> Function:
    """For a function that Python calls. Its machine code is kept on disk."""
    _is_kept[function] = True
    # Numba watches only the function's own file, and would keep stale code for what it calls.
    # It names its cache files after the function, so a new name is a fresh start.
    folders = Path(__file__).parent, Path(function.__code__.co_filename).parent
    function.__qualname__ += "".join(map(_checksum, folders))
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # Numba tried NUMBA_CACHE_DIR, __pycache__ and the user's cache
        _is_kept[function] = False
        return cast(Function, numba.njit(**_OPTIONS)(function))


def compilable(function: Function) -> Function:
    """For a function that compiled ones call. Called from Python, it stays plain Python."""
    return cast(Function, register_jitable(**_OPTIONS)(function))


def in_any_order(function: Function) -> Function:
    """For additions alone. A loop can take several terms at once only if they may be reordered."""
    return cast(Function, register_jitable(**_OPTIONS | {"fastmath": {"reassoc"}})(function))


@cache
def _checksum(folder: Path) -> str:
    sources = b"".join(path.read_bytes() for path in sorted(folder.glob("*.py")))
    return f"_{zlib.crc32(sources):08x}"


@intrinsic
def _pointer(_: Any, address: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(signature.return_type))

    return numba.types.voidptr(address), code


@compilable
def array_at(address: int, shape: tuple[int, ...], dtype: Any) -> Any:
    """In compiled code, the array that lies at this address. Its owner must keep it alive."""
    return numba.carray(_pointer(address), shape, dtype)  # pyright: ignore
