"""Which way a solid's shape suggests that a ship lies."""

import numpy as np

from ..arrays import Floats, Mask
from ..import_options import ImportOptions
from ..repair.repairing import Repaired

SYMMETRIC, LOPSIDED = 0.03, 0.08  # the share of the volume that its mirror image misses
_LONGER = 1.5


def lopsidedness(inside: Mask) -> list[float]:
    """Return, for each axis, the share of the volume that its mirror image misses."""
    return [(inside & ~np.flip(inside, axis)).sum() / max(inside.sum(), 1) for axis in range(3)]


def likely_turn(hull: Repaired, options: ImportOptions, may_tip: bool) -> Floats:
    """Return the matrix whose rows are the likely forward, port and up, in the present axes.

    An option that was given is not doubted.
    """
    inside, (low, high) = hull.inside, hull.solid.bounds - options.shift
    lopsided, bulk = lopsidedness(inside), _bulk(inside) * (high - low)
    is_centred = np.abs(low + high) < 0.02 * (high - low)
    # A top that was open shows which way is up.
    may_tip = may_tip and hull.added_deck is None

    def along_with(up: int) -> int | None:
        """Return the axis of the length, if what lies low along `up`, under sails, is a hull."""
        lower, other_axis = _lower_half(inside, up), 1 - up
        sizes = lower.shape * (high - low) / inside.shape
        along, across = (
            (2, other_axis) if sizes[2] > _LONGER * sizes[other_axis] else (other_axis, 2)
        )
        # A box is symmetric every way, so then it is the origin that tells.
        by_origin = is_centred[across] and abs(low[up]) < 0.02 * (high - low)[up]
        is_hull = lopsidedness(lower)[across] < SYMMETRIC and (lopsided[up] > LOPSIDED or by_origin)
        is_longest = sizes[along] > max(1.2 * bulk[up], _LONGER * sizes[across])
        is_long = bulk[up] < _LONGER * bulk[0]
        if along != 0:
            is_long = options.bow is None and is_longest
        is_shallow = sizes[up] < _LONGER * (_bulk(lower) * sizes)[across]
        is_level = (along == 2 or lopsided[2] < SYMMETRIC) and is_shallow
        return along if is_hull and is_long and is_level else None

    along, up = 0, 2
    if options.bow is None and bulk[1] > _LONGER * bulk[0]:
        along = 1
    if may_tip:
        if along == 0 and _is_mirrored_bottom(hull, lopsided):
            up = 1
        for axis in (0, 1):
            if (lengthwise := along_with(axis)) is not None:
                along, up = lengthwise, axis
    upward, forward = np.eye(3)[up], np.eye(3)[along]
    if may_tip and _hangs_from_its_keel(inside, up) and high[up] < -0.3 * low[up]:
        upward = -upward
    if along != 0 and is_blunter_ahead(inside, along, up):
        forward = -forward
    return np.array([forward, np.cross(upward, forward), upward]) + 0.0


def layers_of(inside: Mask, axis: int) -> Floats:
    """Count the points inside the solid in each layer across an axis."""
    return inside.sum(axis=tuple({0, 1, 2} - {axis}))


def _lower_half(inside: Mask, up: int) -> Mask:
    """Return the lower half by volume, cut down to its bounding box."""
    passed = np.cumsum(layers_of(inside, up))
    lower = inside.take(np.arange(np.searchsorted(passed, passed[-1] / 2) + 1), up)
    used = (np.flatnonzero(layers_of(lower, axis)) for axis in range(3))
    return lower[
        tuple(slice(*filled[[0, -1]] + (0, 1)) if len(filled) else slice(None) for filled in used)
    ]


def _bulk(inside: Mask) -> Floats:
    """Return the solid's sizes as shares of its box. A mast or a fin adds next to nothing."""
    shares = []
    for layers in (layers_of(inside, axis) + 1e-9 for axis in range(3)):
        passed = np.cumsum(np.r_[0, layers]) / layers.sum()
        first, last = np.interp([0.2, 0.8], passed, np.linspace(0, 1, len(passed)))
        shares.append((last - first) / 0.6)
    return np.array(shares)


def _is_mirrored_bottom(hull: Repaired, lopsided: list[float]) -> bool:
    """Return whether a wetted surface with y up, open along y = 0, was taken for half a hull."""
    layers, (low, high) = layers_of(hull.inside, 2), hull.solid.bounds
    is_centred = abs(low[2] + high[2]) < 0.02 * (high - low)[2]
    return (
        hull.is_mirrored
        and is_centred
        and lopsided[2] < SYMMETRIC
        and layers[-1] < 0.9 * layers.max()
    )


def _hangs_from_its_keel(inside: Mask, up: int) -> bool:
    """Return whether the solid is fuller below its middle than at its top, as if upside down."""
    layers = layers_of(inside, up)
    quarter = len(layers) // 4
    return bool(layers[quarter : 2 * quarter].sum() > 1.15 * layers[-quarter:].sum())


def is_blunter_ahead(inside: Mask, along: int, up: int) -> bool:
    """Return whether the forward end is much wider in plan than the after end."""
    plan = inside.any(axis=up)
    across = 3 - along - up
    widths = np.trim_zeros(plan.sum(axis=1 if along < across else 0))
    return bool(widths[-3:].sum() > _LONGER * widths[:3].sum())
