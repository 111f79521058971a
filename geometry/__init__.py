"""Closed meshes, and what lies below a plane. This layer knows nothing of ships."""

from ..files.errors import MeshError, MetacentreError, MetacentreWarning
from .clip import Clip, Waterplane
from .importing import read_solid
from .mesh import Mesh
from .plane import Plane
from .solid import Solid

__all__ = [
    "Clip",
    "Mesh",
    "MeshError",
    "MetacentreError",
    "MetacentreWarning",
    "Plane",
    "Solid",
    "Waterplane",
    "read_solid",
]
