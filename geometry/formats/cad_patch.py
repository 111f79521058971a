# pyright: reportAttributeAccessIssue=false, reportMissingImports=false
"""One CAD face's triangles, with the true surface and edges that they stand for."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats, Indices

Side = tuple[int, int]  # two nodes, the lower number first


class Arc(NamedTuple):
    """The stretch of a face's edge that a side stands for."""

    in_space: Any
    on_surface: Any
    start: float
    end: float


@dataclass
class Patch:
    """The triangles of one face, with its surface and the arcs of its rim."""

    face: Any
    surface: Any
    points: Floats
    uv: Floats
    """Each point's parameters on the surface."""
    corners: Indices
    rim: dict[Side, Arc]
    distance: float = np.inf
    """The farthest that it lies from the face, once that is measured."""


def parts(shape: Any, kind: str, outside: str = "SHAPE") -> Iterator[Any]:
    """Yield a shape's parts of one kind, such as "FACE", except those within an `outside`."""
    from OCP.TopAbs import TopAbs_ShapeEnum
    from OCP.TopExp import TopExp_Explorer

    explorer = TopExp_Explorer(
        shape, *(getattr(TopAbs_ShapeEnum, f"TopAbs_{name}") for name in (kind, outside))
    )
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def patch_of(face: Any) -> Patch:
    """Return the triangles that Open CASCADE's mesher left on a face, if any."""
    from OCP.BRep import BRep_Tool
    from OCP.BRepAdaptor import BRepAdaptor_Surface
    from OCP.TopAbs import TopAbs_Orientation
    from OCP.TopLoc import TopLoc_Location
    from OCP.TopoDS import TopoDS

    face, location = TopoDS.Face(face), TopLoc_Location()
    mesh = BRep_Tool.Triangulation_s(face, location)
    if mesh is None or not mesh.NbTriangles():
        return Patch(face, None, np.empty((0, 3)), np.empty((0, 2)), np.empty((0, 3), int), {})
    placing, nodes = location.Transformation(), range(1, mesh.NbNodes() + 1)
    corners = np.array([mesh.Triangle(i + 1).Get() for i in range(mesh.NbTriangles())]) - 1
    is_reversed = face.Orientation() == TopAbs_Orientation.TopAbs_REVERSED
    return Patch(
        face,
        BRepAdaptor_Surface(face),
        np.array([mesh.Node(i).Transformed(placing).Coord() for i in nodes]),
        np.array([mesh.UVNode(i).Coord() for i in nodes]),
        corners[:, ::-1] if is_reversed else corners,
        dict(_rim(face, mesh, location)),
    )


def _rim(face: Any, mesh: Any, location: Any) -> Iterator[tuple[Side, Arc]]:
    """Yield each side that lies on an edge of the face, with the arc that it stands for."""
    from OCP.BRep import BRep_Tool
    from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Curve2d
    from OCP.TopoDS import TopoDS

    for edge in map(TopoDS.Edge, parts(face, "EDGE")):
        chain = BRep_Tool.PolygonOnTriangulation_s(edge, mesh, location)
        if chain is None or BRep_Tool.Degenerated_s(edge):
            continue
        curves = BRepAdaptor_Curve(edge), BRepAdaptor_Curve2d(edge, face)
        nodes = [(chain.Node(i) - 1, chain.Parameter(i)) for i in range(1, chain.NbNodes() + 1)]
        for (first, start), (second, end) in map(sorted, pairwise(nodes)):
            yield (first, second), Arc(*curves, start, end)
