"""Types for points and arrays."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Vector: TypeAlias = tuple[float, float, float]
VectorLike: TypeAlias = Sequence[float] | Floats


def vector(values: VectorLike) -> Vector:
    """Return three numbers as a tuple of plain floats."""
    x, y, z = values
    return float(x), float(y), float(z)


def dot(a: Vector, b: Vector) -> float:
    """Return the scalar product of two vectors."""
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def minus(a: Vector, b: Vector) -> Vector:
    """Return the first vector less the second."""
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


def cross(a: Vector, b: Vector) -> Vector:
    """Return the vector product of two vectors."""
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def read_only(values: Any, dtype: Any = np.float64) -> NDArray[Any]:
    """Return a private copy, which cannot change under whatever is derived from it."""
    array = np.array(values, dtype=dtype, order="C")
    array.setflags(write=False)
    return array
