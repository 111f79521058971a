"""Signs that a hull's units or axes are not those assumed. They are reported, never acted on."""

import numpy as np

from ..arrays import Floats, Mask
from ..solid import Solid
from .options import ImportOptions, axis_name

_SHORTEST_MODEL, _LONGEST_SHIP = 0.5, 600.0  # metres
_SYMMETRIC, _LOPSIDED = 0.03, 0.08  # the share of the volume that its mirror image misses


def doubts(hull: Solid, inside: Mask, options: ImportOptions, has_deck: bool) -> list[str]:
    """`inside` marks the hull in a grid over its box. An option that was given is not doubted."""
    found = []
    bounds, factor = hull.bounds - options.shift, 1.0
    if np.ptp(bounds, axis=0).max() > _LONGEST_SHIP and not (options.units or options.scale):
        longest, factor = np.ptp(bounds, axis=0).max(), 0.001
        found.append(
            f"It is {longest:,.0f} m long. If it is drawn in millimetres, add --units mm (or cm, "
            "in or ft); if not, --units m."
        )
    elif np.ptp(bounds, axis=0).max() < _SHORTEST_MODEL and not (options.units or options.scale):
        found.append(
            f"It is only {np.ptp(bounds, axis=0).max():.3g} m long. If it is drawn in metres, "
            "whatever the file declares, add --units m (or ft); if it is that small, --scale 1."
        )
    turn = _likely_turn(hull, inside, options, has_deck)
    if (turn != np.eye(3)).any():
        bow, _, up = (axis_name(row) for row in turn @ options.turn)
        given = (("--up", up, options.up or "z"), ("--bow", bow, options.bow or "x"))
        flags = " ".join(f"{flag} {axis}" for flag, axis, was in given if axis != was.lstrip("+"))
        sizes = (f"{n:,.0f}" if n >= 1e3 else f"{n:.4g}" for n in np.ptp(hull.bounds, axis=0))
        found.append(
            f"It is {' by '.join(sizes)} m along "
            f"x, y and z, and its shape suggests other axes. If so, add {flags}"
            + (
                " (with the other sign if the bow is at the other end)."
                if "--bow" in flags
                else "."
            )
        )
    low, high = np.sort(factor * bounds @ turn.T, axis=0)
    # What follows holds only once the options above are added.
    supposed = []
    if factor != 1:
        supposed.append("in millimetres")
    if (turn != np.eye(3)).any():
        supposed.append("with those axes")
    it = f"Read {' and '.join(supposed)}, it" if supposed else "It"
    layers = _layers(inside, turn[2])
    tops = np.linspace(low[2], high[2], len(layers) + 1)[1:]
    below = layers[tops <= 0].sum() / max(layers.sum(), 1)
    if options.baseline is None and (low[2] > 0.02 * (high - low)[2] or below > 0.03):
        found.append(
            f"{it}s lowest point is at z = {_metres(low[2])} m, yet draughts and KG count from "
            f"z = 0. To count from there, add --baseline {_metres(low[2])}; if not, --baseline 0."
        )
    middle = (low[1] + high[1]) / 2
    if options.centreline is None and abs(middle) > 0.02 * (high - low)[1]:
        is_half = low[1] * high[1] > -1e-4 * (high - low)[1] ** 2 and options.mirror is None
        found.append(
            f"{it} lies off centre, from y = {_metres(low[1])} to {_metres(high[1])} m. "
            + ("If it is only one half, add --mirror. " if is_half else "")
            + f"To centre it, add --centreline {_metres(middle)}; to leave it, --centreline 0."
        )
    return found


def _likely_turn(hull: Solid, inside: Mask, options: ImportOptions, has_deck: bool) -> Floats:
    """Rows: forward, to port and up, in the present axes."""
    x, y, z = np.eye(3)
    sizes, (low, high) = np.ptp(hull.bounds, axis=0), hull.bounds - options.shift
    lopsided = [(inside & ~np.flip(inside, axis)).sum() / max(inside.sum(), 1) for axis in range(3)]
    centred = np.abs(low + high) < 0.02 * sizes
    bow, up = x, z
    if options.up is None and has_deck:
        # A box is symmetric every way, so then it is the origin that tells.
        by_origin = centred[2] and abs(low[1]) < 0.02 * sizes[1]
        by_shape = lopsided[1] > _LOPSIDED and (sizes[1] < 1.2 * sizes[0] or sizes[2] > sizes[1])
        by_mirror = centred[1] and centred[2] and sizes[1] < sizes[0] and lopsided[1] < _SYMMETRIC
        if lopsided[2] < _SYMMETRIC and (
            by_origin or by_shape or (by_mirror and _is_round(inside))
        ):
            up = y
        elif lopsided[0] < _SYMMETRIC and by_shape and sizes[2] > 1.5 * sizes[0]:
            bow, up = z, y
        elif _hangs_from_its_keel(inside) and high[2] < -0.3 * low[2]:
            up = -z
    if options.bow is None and up[2] and sizes[1] > 1.5 * sizes[0]:
        bow = y
    elif options.bow is None and up[1] and sizes[2] > 1.5 * sizes[0]:
        bow = z
    return np.array([bow, np.cross(up, bow), up])


def _is_round(inside: Mask) -> bool:
    """Whether it has no flat top or bottom, as a wetted surface mirrored in its waterplane."""
    layers = inside.sum(axis=(0, 1))
    return bool(layers[-1] < 0.9 * layers.max())


def _hangs_from_its_keel(inside: Mask) -> bool:
    layers = inside.sum(axis=(0, 1))
    quarter = len(layers) // 4
    return bool(layers[quarter : 2 * quarter].sum() > 1.15 * layers[-quarter:].sum())


def _layers(inside: Mask, up: Floats) -> Floats:
    axis = int(np.abs(up).argmax())
    return inside.sum(axis=tuple({0, 1, 2} - {axis}))[:: int(up[axis])]


def _metres(value: float) -> str:
    return f"{round(value, 4) + 0.0:.8g}"
