"""What earlier builds of a ship worked out, so that an edit redoes only what it touches."""

from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, TypeVar, cast

from ...files.errors import recording, warn

Function = TypeVar("Function", bound=Callable[..., Any])
Memory = OrderedDict[Any, tuple[Any, list[str]]]
"""For a function and its arguments: the result, and the warnings that came with it."""

_MOST_RESULTS = 5000
_in_use: ContextVar[Memory | None] = ContextVar("memory", default=None)


@contextmanager
def using(memory: Memory) -> Iterator[None]:
    token = _in_use.set(memory)
    try:
        yield
    finally:
        _in_use.reset(token)


def remembered(function: Function) -> Function:
    """Solids are told apart by identity. So to remember one spares all that is cut from it."""

    @wraps(function)
    def recalled(*arguments: Any) -> Any:
        memory, key = _in_use.get(), (function, arguments)
        if memory is None:
            return function(*arguments)
        if key in memory:
            memory.move_to_end(key)
            for message in memory[key][1]:
                warn(message)
            return memory[key][0]
        with recording() as given:
            result = function(*arguments)
        memory[key] = result, given
        if len(memory) > _MOST_RESULTS:
            memory.popitem(last=False)
        return result

    return cast(Function, recalled)
