"""Whether a closed mesh encloses each point once or not at all, as a solid must."""

from typing import Any

import numpy as np

from ...files.errors import MeshError, warn
from ...files.phrases import place
from ..mesh import Mesh, face_volumes, selected
from .rays import Grid
from .topology import components, directed_edges, grouped

_ROUNDING, _CROSSING = 1e-6, 5e-5  # of the volume
_CURE = "Or save it to a file: `load_ship` and `read_solid` mend what they can."


def check_bodies(mesh: Mesh, volume: float) -> None:
    """Refuse bodies that overlap or are inside out, and a shell that passes through itself."""
    labels = components(len(mesh.vertices), *directed_edges(mesh.faces))[mesh.faces[:, 0]]
    if labels.min() < labels.max():
        _check_apart([selected(mesh, faces) for faces in grouped(labels)], volume)
    grid = Grid(mesh)
    winding = grid.winding(mesh)
    wrong = (winding < 0) | (winding > 1)
    if wrong.sum() * grid.cell_volume > _CROSSING * volume:
        raise MeshError(
            f"The mesh passes through itself near {place(grid.points(wrong).mean(axis=0))}, so "
            f"its volume would be wrong. Make it one surface that does not cross. {_CURE}"
        )


def _check_apart(shells: list[Mesh], volume: float) -> None:
    """Put the shells together, the largest first. Each must add or take away all its volume."""
    import manifold3d

    measured = [(float(face_volumes(shell).sum()), shell) for shell in shells]
    whole = manifold3d.Manifold()
    for shell_volume, shell in sorted(measured, key=lambda pair: -abs(pair[0])):
        faces = shell.faces if shell_volume > 0 else shell.faces[:, ::-1]
        arrays: Any = np.array(shell.vertices), np.ascontiguousarray(faces, dtype=np.uint64)
        try:
            body = manifold3d.Manifold(manifold3d.Mesh64(*arrays))
        except manifold3d.ManifoldError:
            return  # the rays need no such topology
        before = whole.volume()
        whole = whole + body if shell_volume > 0 else whole - body
        missed, centre = abs(whole.volume() - before - shell_volume), shell.bounds.mean(axis=0)
        if missed > _ROUNDING * volume and shell_volume > 0:
            raise MeshError(
                f"The mesh's body round {place(centre)} overlaps another by {missed:.4g} m³, "
                f"which would count twice. Unite them. {_CURE}"
            )
        if missed > _ROUNDING * volume:
            raise MeshError(
                f"The mesh's body round {place(centre)} is inside out, so its volume would be "
                f"taken away. Reverse its faces. {_CURE}"
            )
        if shell_volume < -_ROUNDING * volume:
            warn("ship.cavity-in-solid", at=centre.tolist(), volume=-shell_volume)
