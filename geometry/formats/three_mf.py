"""3MF, read as a stream. trimesh loses nested components, and takes supports for the model."""

import io
import re
import zipfile
from array import array
from collections.abc import Hashable, Iterator
from typing import Any, cast

import numpy as np

from ...files.errors import MeshError
from ...files.limits import check_triangles
from ..drawing import Drawing, Source, damaged
from ..mesh import Mesh
from .assemblies import Group, LeftOut, Member, assembled
from .foreign import foreign_errors

_METRES = {"micron": 1e-6, "millimeter": 1e-3, "centimeter": 0.01, "inch": 0.0254, "foot": 0.3048}
_METRES |= {"meter": 1.0}
_SHAPING = ("beamlattice", "booleanshape", "displacementmesh", "levelset", "mirrormesh")
_MODIFIER = re.compile(
    rb'(?:key="volume_type" value|subtype)="(?!ModelPart|normal_part)([A-Za-z_]+)"'
)
_TAGS = ("vertex", "triangle", "component", "item", "object", "model", *_SHAPING)


class _Model:
    """One model file of the archive, with its objects and the items that it builds."""

    def __init__(self, archive: zipfile.ZipFile, path: str) -> None:
        from lxml import etree  # pyright: ignore[reportAttributeAccessIssue]

        self.path, self.unit = path, 1e-3
        self.objects: dict[str, list[Member]] = {}
        self.build: list[Member] = []
        points, corners, components = array("d"), array("q"), list[Member]()
        tags = [f"{{*}}{tag}" for tag in _TAGS]
        for _, element in etree.iterparse(archive.open(path), tag=tags, resolve_entities=False):
            tag, get = element.tag.rpartition("}")[2], element.get
            if tag == "vertex":
                points.extend((float(get("x")), float(get("y")), float(get("z"))))
            elif tag == "triangle":
                corners.extend((int(get("v1")), int(get("v2")), int(get("v3"))))
            elif tag in ("component", "item"):
                (self.build if tag == "item" else components).append(("", self._group(element)))
            elif tag == "object":
                check_triangles(len(corners) // 3)
                mesh = Mesh(np.array(points).reshape(-1, 3), np.array(corners).reshape(-1, 3))
                members: list[Member] = [(get("name", get("id")), mesh), *components]
                if (kind := get("type", "model")) in ("support", "solidsupport", "other"):
                    code = "hull.other-objects" if kind == "other" else "hull.supports"
                    members = [("", LeftOut(code))]
                self.objects[get("id")] = members
                points, corners, components = array("d"), array("q"), []
            elif tag == "model":
                self.unit = _METRES[get("unit", "millimeter")]
            else:
                raise MeshError(f"Its {tag} is not applied. Export it as a plain mesh.")
            element.clear()
            while element.getprevious() is not None and tag != "model":
                del element.getparent()[0]

    def _group(self, element: Any) -> Group:
        """Return the object that a component or an item refers to, as it is placed."""
        given = {name.rpartition("}")[2]: value for name, value in element.items()}
        matrix = np.eye(4)
        if "transform" in given:
            matrix[:3] = np.array(given["transform"].split(), dtype=float).reshape(4, 3).T
        return Group((given.get("path", self.path).lstrip("/"), given["objectid"]), matrix)


def read_3mf(source: Source) -> Drawing:
    """Read the items that a 3MF archive builds, with their nested components."""
    with foreign_errors(source), zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        _check_no_modifiers(archive)
        root = _Model(archive, _root_of(archive))
        models = {root.path: root}

        def members_of(key: Hashable) -> Iterator[Member]:
            path, number = cast(tuple[str, str], key)
            models[path] = model = models.get(path) or _Model(archive, path)
            if model.unit != root.unit:
                raise damaged("its parts differ in their units")
            yield from model.objects[number]

        return assembled(root.build, members_of, root.unit)


def _check_no_modifiers(archive: zipfile.ZipFile) -> None:
    """Refuse a slicer's modifiers, which only its settings tell from the model's triangles."""
    for name in (name for name in archive.namelist() if name.endswith(".config")):
        if modifier := _MODIFIER.search(archive.read(name)):
            raise MeshError(
                f"A slicer's {modifier[1].decode()} is among its bodies, and is not applied. "
                "Delete that, or export the hull as STL."
            )


def _root_of(archive: zipfile.ZipFile) -> str:
    """Return the name of the archive's main model file."""
    from lxml import etree  # pyright: ignore[reportAttributeAccessIssue]

    names = archive.namelist()
    links = etree.fromstring(archive.read("_rels/.rels")) if "_rels/.rels" in names else ()
    stated = [
        link.get("Target", "").lstrip("/") for link in links if "3dmodel" in link.get("Type", "")
    ]
    models = [name for name in names if name.lower().endswith(".model")]
    return next(name for name in (*stated, "3D/3dmodel.model", *models) if name in names)
