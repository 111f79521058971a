# pyright: reportAttributeAccessIssue=false, reportMissingImports=false
"""How far triangles lie from a CAD face.

Each distance is to a real point of the surface, so a search that fails can only overstate it.
"""

from typing import Any

import numpy as np

from ..arrays import Floats, Indices
from .cad_patch import Arc, Patch

_MOST_STEPS = 8
_BATCH = 20_000  # triangles, to bound the memory that their samples take


def on_surface(surface: Any, uv: Floats) -> Floats:
    """Return the surface's points (n, 3) at these parameters (n, 2)."""
    value = surface.Value
    return np.array([value(u, v).Coord() for u, v in uv.tolist()]).reshape(-1, 3)


def from_surface(surface: Any, points: Floats, uv: Floats, near: float) -> Floats:
    """Return each point's distance from the surface, sought from `uv` until within `near`."""
    low = surface.FirstUParameter(), surface.FirstVParameter()
    high = surface.LastUParameter(), surface.LastVParameter()
    uv, gaps = uv.copy(), points - on_surface(surface, uv)
    distances, strides = np.linalg.norm(gaps, axis=1), np.ones(len(uv))
    far = np.flatnonzero(distances > near)
    for _ in range(_MOST_STEPS):
        if not len(far):
            break
        steps = (np.linalg.pinv(_tangents(surface, uv[far])) @ gaps[far, :, None])[..., 0]
        tried = np.clip(uv[far] + strides[far, None] * steps, low, high)
        new_gaps = points[far] - on_surface(surface, tried)
        lengths = np.linalg.norm(new_gaps, axis=1)
        gains = distances[far] - lengths
        better = gains > 0
        moved = far[better]
        uv[moved], gaps[moved], distances[moved] = tried[better], new_gaps[better], lengths[better]
        strides[far[~better]] /= 3
        far = far[(distances[far] > near) & (abs(gains) > 1e-3 * lengths)]
    return distances


def _tangents(surface: Any, uv: Floats) -> Floats:
    """Return the surface's derivatives (n, 3, 2) by its two parameters."""
    from OCP.gp import gp_Pnt, gp_Vec

    point, along_u, along_v, tangents = gp_Pnt(), gp_Vec(), gp_Vec(), []
    for u, v in uv.tolist():
        surface.D1(u, v, point, along_u, along_v)
        tangents.append((along_u.Coord(), along_v.Coord()))
    return np.nan_to_num(tangents, posinf=0, neginf=0).transpose(0, 2, 1)


def of_triangles(patch: Patch, corners: Indices, tolerance: float) -> Floats:
    """Return each triangle's greatest distance from the surface.

    A coarse look picks those that need a close one.
    """
    batches = []
    for batch in np.split(corners, range(_BATCH, len(corners), _BATCH)):
        distances = _on_lattice(patch, batch, 3, tolerance / 2)
        doubtful = distances > tolerance / 2
        distances[doubtful] = _on_lattice(patch, batch[doubtful], 6, 0.9 * tolerance)
        batches.append(distances)
    return np.concatenate(batches)


def _on_lattice(patch: Patch, corners: Indices, order: int, near: float) -> Floats:
    """Return each triangle's greatest distance, sampled with `order` steps along each side."""
    steps = [(i, j, order - i - j) for i in range(order + 1) for j in range(order + 1 - i)]
    weights = np.array(steps) / order
    uv = (weights @ patch.uv[corners]).reshape(-1, 2)
    points = (weights @ patch.points[corners]).reshape(-1, 3)
    # Neighbours share most of their samples.
    _, firsts, places = np.unique(uv @ [1, 1j], return_index=True, return_inverse=True)
    distances = from_surface(patch.surface, points[firsts], uv[firsts], near)
    return distances[places].reshape(-1, len(weights)).max(axis=1)


def of_arc(arc: Arc, ends: Floats) -> float:
    """Return how far an edge bows from its chord. No other measure sees a flat face's outline."""
    along = np.linspace(arc.start, arc.end, 9).tolist()
    offsets = np.array([arc.in_space.Value(t).Coord() for t in along]) - ends[0]
    chord = ends[1] - ends[0]
    shares = np.clip(offsets @ chord / (chord @ chord or 1.0), 0, 1)
    return float(np.linalg.norm(offsets - shares[:, None] * chord, axis=1).max())
