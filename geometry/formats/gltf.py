"""glTF, through trimesh. What would move or add a surface, and is not applied, is refused."""

import json
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ...files.errors import MeshError
from ...files.limits import check_triangles
from ...files.notices import notice
from ..drawing import Drawing, Source, damaged, drawing_of
from ..mesh import Mesh, moved
from .foreign import foreign_reader

_LOOKS = ("material", "texture", "light", "xmp", "technique", "audio", "environment", "outline")
_SHAPING = ("instancing", "compression", "visibility", "lod", "cesium_rtc", "mesh_")
_TRIANGLES = 4  # the first mode that has faces: strips and fans follow


def read_gltf(source: Source) -> Drawing:
    """Read the meshes of a glTF scene, and check that trimesh has lost no triangle."""
    import trimesh
    from trimesh.resolvers import FilePathResolver

    # A .gltf file names its buffers, which lie beside it.
    beside = FilePathResolver(str(source.path))
    with foreign_reader(source) as path:
        tree = _tree(source.data)
        nodes = [node for node in _shown(tree) if "mesh" in node]
        if feature := next(_unapplied(tree, nodes), None):
            raise MeshError(
                f"It uses {feature}, which is not applied. Export it without that, or as STL or "
                "OBJ."
            )
        stated = sum(_count(tree, surface) for node in nodes for surface in _surfaces(tree, node))
        check_triangles(stated)
        scene: Any = trimesh.load_scene(path, resolver=beside, process=False, skip_materials=True)
        placed = [(str(node), *scene.graph[node]) for node in scene.graph.nodes_geometry]
        parts = [
            (node, moved(Mesh(part.vertices, part.faces), matrix[:3, :3], matrix[:3, 3]))
            for node, matrix, name in placed
            if isinstance(part := scene.geometry[name], trimesh.Trimesh)
        ]
        if (held := sum(len(mesh.faces) for _, mesh in parts)) != stated:
            raise MeshError(
                f"It holds {stated:,} triangles, and {held:,} were read. Export it with plain "
                "triangles, or as STL or OBJ."
            )
        unplaced = sum("mesh" in node for node in tree["nodes"]) - len(nodes)
        notes = [notice("hull.nodes-left-out", count=unplaced)] if unplaced else []
        if tree.get("animations"):
            notes.append(notice("hull.animations"))
        return replace(drawing_of(parts, 1.0), notes=tuple(notes))


def _tree(data: bytes) -> Any:
    """Return the JSON of a text or a binary file."""
    is_binary = data.startswith(b"glTF")
    return json.loads(data[20 : 20 + int.from_bytes(data[12:16], "little")] if is_binary else data)


def _shown(tree: Any) -> Iterator[Any]:
    """Yield every node of the file's default scene."""
    waiting, seen = [*tree["scenes"][tree.get("scene", 0)].get("nodes", ())], set()
    while waiting:
        if (number := waiting.pop()) in seen:
            raise damaged("one of its nodes has two parents")
        seen.add(number)
        waiting += tree["nodes"][number].get("children", ())
        yield tree["nodes"][number]


def _surfaces(tree: Any, node: Any) -> list[Any]:
    """Return the primitives of a node's mesh that have faces."""
    primitives = tree["meshes"][node["mesh"]]["primitives"]
    return [
        primitive for primitive in primitives if primitive.get("mode", _TRIANGLES) >= _TRIANGLES
    ]


def _count(tree: Any, surface: Any) -> int:
    """Count a primitive's triangles."""
    corners = tree["accessors"][surface.get("indices", surface["attributes"]["POSITION"])]["count"]
    return corners // 3 if surface.get("mode", _TRIANGLES) == _TRIANGLES else corners - 2


def _unapplied(tree: Any, nodes: list[Any]) -> Iterator[str]:
    """Yield the name of each feature that would change the shape, and that trimesh ignores."""
    required = {*tree.get("extensionsRequired", ())}
    used = {
        *tree.get("extensionsUsed", ()),
        *(key for node in nodes for key in node.get("extensions", ())),
    }
    for name in sorted((used | required) - {"KHR_mesh_quantization"}):
        is_shaping = any(word in name.lower() for word in _SHAPING)
        if is_shaping or (name in required and not any(word in name.lower() for word in _LOOKS)):
            yield f"the extension {name[:60]}"
    for node in nodes:
        if "skin" in node:
            yield "a skin"
        if any(node.get("weights", tree["meshes"][node["mesh"]].get("weights", ()))):
            yield "a morph target"
        for surface in _surfaces(tree, node):
            points = tree["accessors"][surface["attributes"]["POSITION"]]
            corners = tree["accessors"][surface["indices"]] if "indices" in surface else {}
            if "sparse" in points or "sparse" in corners:
                yield "a sparse accessor"
            if points.get("normalized"):
                yield "normalized positions (KHR_mesh_quantization)"
