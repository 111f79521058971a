"""glTF and 3MF, through trimesh."""

from typing import Any

from ...files.limits import check_triangles
from ...files.reading import kind_of
from ..mesh import Mesh, moved
from .drawing import Drawing, Source, drawing_of
from .foreign import foreign_reader

_METRES = {"micron": 1e-6, "millimeter": 1e-3, "centimeter": 0.01, "inch": 0.0254, "foot": 0.3048}


def read_scene(source: Source) -> Drawing:
    import trimesh
    from trimesh.resolvers import FilePathResolver

    # A .gltf file names its buffers, which lie beside it.
    beside = FilePathResolver(str(source.path))
    with foreign_reader(source) as path:
        scene: Any = trimesh.load_scene(path, resolver=beside, process=False, skip_materials=True)
        placed = [(node, *scene.graph[node]) for node in scene.graph.nodes_geometry]
        placed = [
            (name if path.suffix == ".3mf" else str(node), matrix, scene.geometry[name])
            for node, matrix, name in placed
            if isinstance(scene.geometry[name], trimesh.Trimesh)
        ]
        check_triangles(sum(len(part.faces) for *_, part in placed))
        parts = [
            (name, moved(Mesh(part.vertices, part.faces), matrix[:3, :3], matrix[:3, 3]))
            for name, matrix, part in placed
        ]
        unit = 1.0
        if kind_of(source.path) == ".3mf" and placed:
            unit = _METRES.get(str(placed[0][2].units).removesuffix("s"), 1.0)
        return drawing_of(parts, unit)
