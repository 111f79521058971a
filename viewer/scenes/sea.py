"""The sky and the sea, to the horizon. Their colours are painted on, so they need no shader."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ...geometry.arrays import Floats
from ...geometry.mesh import unit_vectors
from .shapes import Shape, segments

HORIZON = 60.0
"""How far off it is, in sizes of the ship."""
# Degrees over the horizon, and the colour there. The sea's surface tints what lies below it.
_SHADES = (
    (-90, (14, 66, 96)),
    (-28, (22, 86, 118)),
    (-12, (48, 116, 148)),
    (-4, (96, 154, 180)),
    (-0.01, (160, 194, 211)),
    (0, (238, 243, 245)),
    (3, (212, 229, 242)),
    (12, (166, 201, 233)),
    (90, (104, 157, 214)),
)
_SECTORS, _WAVELETS = 48, 2600


@lru_cache(maxsize=4)
def sea_layers(size: float, is_murky: bool) -> dict[str, list[Shape]]:
    """Water that is not murky lets the eye see what floods under it."""
    turns = np.linspace(0, 2 * np.pi, _SECTORS, endpoint=False)
    circle = HORIZON * size * np.column_stack([np.cos(turns), np.sin(turns), 0 * turns])
    heights = np.radians([height for height, _ in _SHADES])
    sphere = [np.cos(up) * circle + (0, 0, HORIZON * size * np.sin(up)) for up in heights]
    colours = np.repeat([colour for _, colour in _SHADES], _SECTORS, axis=0)
    disc = [share * circle for share in (0, 0.02, 0.08, 0.3, 1)]
    return {
        "sky": [Shape(np.concatenate(sphere), _bands(len(sphere)), colours=colours)],
        "murk" if is_murky else "sea": [Shape(np.concatenate(disc), _bands(len(disc)))],
        "wavelets": [_wavelets(size)],
    }


def wave(
    elevation: Callable[[Floats], Floats], matrix: Floats, size: float
) -> dict[str, list[Shape]]:
    """The sea's surface, and lines along it, for an elevation that depends on the hull's x."""
    forward = matrix[:3, 0] * (1, 1, 0)
    ahead = unit_vectors(forward[None])[0]
    reach = size * np.r_[-HORIZON, np.linspace(-1.5, 1.5, 121), HORIZON]
    fading = np.clip(3 - 2 * np.abs(reach) / size, 0, 1)
    heights = fading * elevation(reach * (forward @ ahead) - matrix[:3, 3] @ matrix[:3, 0])
    profile = reach[:, None] * ahead + heights[:, None] * (0, 0, 1)
    abeam = size * np.cross((0, 0, 1), ahead)
    a = np.arange(len(reach) - 1)
    b = a + len(reach)
    strip = Shape(
        np.r_[profile - HORIZON * abeam, profile + HORIZON * abeam],
        np.r_[np.c_[a, a + 1, b], np.c_[a + 1, b + 1, b]],
    )
    sides = np.add(np.stack([profile[1:-2], profile[2:-1]], axis=1), (0, 0, 5e-4 * size))
    lines = np.concatenate([sides + share * abeam for share in np.linspace(-0.6, 0.6, 7)])
    return {"sea": [strip], "murk": [], "wavelets": [], "crests": [segments(lines)]}


def _bands(count: int) -> np.ndarray:
    """The triangles between so many rings of points."""
    here = np.arange((count - 1) * _SECTORS)
    beside = here - here % _SECTORS + (here + 1) % _SECTORS
    above = here + _SECTORS
    return np.r_[np.c_[here, beside, above], np.c_[beside, beside + _SECTORS, above]]


def _wavelets(size: float) -> Shape:
    """Thin glints, which show the eye where the surface lies. They grow with the distance."""
    random = np.random.default_rng(0)
    radii = size * (0.1 + 9 * random.random(_WAVELETS) ** 2.2)
    bearings, headings = (
        random.uniform(0, 2 * np.pi, _WAVELETS),
        random.normal(0.75, 0.2, _WAVELETS),
    )
    centres = radii * np.exp(1j * bearings)
    along = (
        (0.014 * size + 0.01 * radii) * random.uniform(0.5, 1.6, _WAVELETS) * np.exp(1j * headings)
    )
    corners = (centres[:, None] + along[:, None] * np.array([-1, -0.07j, 1, 0.07j])).ravel()
    points = np.column_stack([corners.real, corners.imag, np.full(len(corners), 4e-4 * size)])
    cells = 4 * np.arange(_WAVELETS)[:, None, None] + [[0, 1, 2], [0, 2, 3]]
    return Shape(points, cells.reshape(-1, 3))
