"""Pickling a job for a helper, which keeps one copy of each solid for all the jobs that hold it."""

import io
from collections.abc import Callable
from itertools import count
from typing import Any
from weakref import WeakKeyDictionary, WeakValueDictionary

import cloudpickle

from ...geometry import Solid

_next_number = count()
_numbers: "WeakKeyDictionary[Solid, int]" = WeakKeyDictionary()  # in the parent
_received: "WeakValueDictionary[int, Solid]" = WeakValueDictionary()  # in a helper


def parcel_of(job: Any) -> bytes:
    """Pickle a job, even one that holds a closure or a function from a user's script."""
    file = io.BytesIO()
    _Packer(file).dump(job)
    return file.getvalue()


class _Packer(cloudpickle.Pickler):
    def reducer_override(self, obj: Any) -> Any:
        """Number each solid. Trees and much else are cached by solid, and so serve the next job."""
        if type(obj) is Solid:
            return _solid, (_numbers.setdefault(obj, next(_next_number)), *obj.__reduce__())
        return super().reducer_override(obj)


def _solid(number: int, make: Callable[..., Solid], arguments: tuple[Any, ...]) -> Solid:
    """Return the solid of this number, and make it only if it is not here already."""
    solid = _received.get(number)
    if solid is None:
        solid = _received[number] = make(*arguments)
    return solid
