"""Collada, through pycollada."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...files.errors import MeshError
from ..drawing import Drawing, Source
from ..mesh import Mesh
from .assemblies import Group, Member, Unread, assembled
from .foreign import foreign_reader
from .polygons import triangulated

_NOT_APPLIED = ("skew", "ph", "brep", "convex_mesh", "spline")
_UNREAD = "It has a skinned or morphed body. Export it as a plain mesh."


def read_collada(source: Source) -> Drawing:
    """Read the bodies of a Collada file's scene, wherever its nodes place them."""
    import collada
    from collada.common import DaeError

    with foreign_reader(source) as path:
        # A missing texture is no fault. A missing surface is found by counting.
        model: Any = collada.Collada(str(path), ignore=[DaeError])
        for tag in _NOT_APPLIED:
            if model.xmlnode.find(f".//{{*}}{tag}") is not None:
                raise MeshError(f"Its <{tag}> is not applied. Export it with triangles, or as STL.")
        scene = model.scene or model.scenes[0]
        nodes: dict[Hashable, Any] = {}

        def member(node: Any) -> Member:
            nodes[id(node)] = node
            name = node.xmlnode.get("name") or ""
            if name == "SketchUp":  # which wraps the whole model, and would hide the names within
                name = ""
            return name, Group(id(node), np.array(node.matrix, dtype=float))

        def members_of(key: Hashable) -> Iterator[Member]:
            node = getattr(nodes[key], "node", nodes[key])
            _check_all_read(node.xmlnode, node.children)
            for child in node.children:
                if hasattr(child, "children"):
                    yield member(child)
                elif hasattr(child, "controller"):
                    yield "", Unread(_UNREAD)
                elif hasattr(child, "geometry"):
                    name = child.geometry.name or child.geometry.id
                    yield from ((name, mesh) for mesh in _meshes(child.geometry))

        _check_all_read(scene.xmlnode, scene.nodes)
        drawing = assembled(map(member, scene.nodes), members_of, model.assetInfo.unitmeter or 1.0)
        return replace(drawing, up=(model.assetInfo.upaxis or "Y")[0].lower())


def _check_all_read(element: Any, children: list[Any]) -> None:
    """Refuse a node of which pycollada has dropped a child."""
    kinds = ("node", "instance_node", "instance_geometry", "instance_controller")
    stated = sum(len(element.findall(f"{{*}}{kind}")) for kind in kinds)
    read = sum(
        any(hasattr(child, key) for key in ("children", "geometry", "controller"))
        for child in children
    )
    if read < stated:
        raise MeshError(
            f'Part of its node "{element.get("name") or element.get("id")}" is damaged, or lies in '
            "another file. Export it again as one file, or as STL."
        )


def _meshes(geometry: Any) -> Iterator[Mesh]:
    """Yield a mesh for each of a geometry's primitives that has faces."""
    for part in geometry.primitives:
        if type(part).__name__ != "LineSet" and part.vertex_index is not None:
            corners = np.ravel(part.vertex_index)
            counts = getattr(part, "vcounts", np.full(len(corners) // 3, 3))
            yield triangulated(np.array(part.vertex, dtype=float), corners, counts)[0]
