"""Signs that a hull's units or axes are not those assumed. They are reported, never acted on."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ...files.notices import Notice, notice
from ..arrays import Floats
from ..drawing import Source
from ..import_options import ImportOptions, axis_name
from ..offers import offering
from ..repair.repairing import Repaired
from ..solid import Solid
from .axes import layers_of

_SHORTEST_MODEL, _LONGEST_SHIP = 0.5, 420.0  # metres
_SHORTEST_IN_DOUBT, _WIDEST_SHIP, _DEEPEST_SHIP = 140.0, 80.0, 45.0  # metres
_LEAST_SLENDERNESS = 3.8  # of a ship that long: her length over her breadth
_MILLIMETRES = re.compile(rb"(?i)(?<![a-z\d])(?<!\d )(mm|millimet(?:re|er)s?)(?![a-z])")
_HEADER_BYTES = {".stl": 80, ".obj": 400, ".ply": 400, ".off": 400}
_SUPPOSING = {  # by whether other units, and whether other axes, are hinted at first
    (False, False): "hull.as-read",
    (True, False): "hull.in-millimetres",
    (False, True): "hull.with-those-axes",
    (True, True): "hull.in-millimetres-with-those-axes",
}


def doubts(hull: Repaired, options: ImportOptions, turn: Floats) -> list[Notice]:
    """Return a hint for each option that the hull's size or shape puts in doubt.

    `turn` is the turn that its shape suggests. An option that was given is not doubted.
    """
    proposed, hints = suggested(hull, options, turn), []
    x, y, z = np.ptp(hull.solid.bounds, axis=0)
    length = max(x, y, z)
    if proposed.units != options.units:
        offers = [{"units": unit} for unit in ("mm", "cm", "in", "ft", "m")]
        hint = notice("hull.too-long", length=length)
        if length <= _LONGEST_SHIP:
            hint = notice("hull.too-bulky", x=x, y=y, z=z)
        hints.append(offering(hint, *offers))
    elif length < _SHORTEST_MODEL and not (options.units or options.scale):
        offers = [{"units": "m"}, {"units": "ft"}, {"scale": 1.0}]
        hints.append(offering(notice("hull.too-short", length=length), *offers))
    if axes := changes_for(replace(options, up=proposed.up, bow=proposed.bow), options):
        sign = notice("hull.other-sign") if "bow" in axes else ()
        hint = notice("hull.other-axes", x=x, y=y, z=z, flags=flags_of(axes), other_sign=sign)
        hints.append(offering(hint, axes))
    # What follows holds only once the options above are added.
    it = notice(_SUPPOSING[proposed.units != options.units, bool(axes)])
    if proposed.baseline != options.baseline:
        hint = notice("hull.off-baseline", it=it, lowest=proposed.baseline)
        hints.append(offering(hint, {"baseline": proposed.baseline}, {"baseline": 0.0}))
    if proposed.centreline != options.centreline:
        low, high = _bounds(hull, options, proposed, turn)[:, 1]
        facts = {
            "it": it,
            "low": _metres(low),
            "high": _metres(high),
            "middle": proposed.centreline,
        }
        offers = [{"centreline": proposed.centreline}, {"centreline": 0.0}]
        if low * high > -1e-4 * (high - low) ** 2 and options.mirror is None:
            hints.append(offering(notice("hull.to-one-side", **facts), {"mirror": True}, *offers))
        else:
            hints.append(offering(notice("hull.off-centre", **facts), *offers))
    if len(hints) > 1 and len(changes := changes_for(proposed, options)) > 1:
        hints.append(offering(notice("hull.all-hints", flags=flags_of(changes)), changes))
    return hints


def suggested(hull: Repaired, options: ImportOptions, turn: Floats) -> ImportOptions:
    """Return the whole set of options with which no hint would be left."""
    proposed = options
    if _is_larger_than_ships(hull.solid) and not (options.units or options.scale):
        centreline = options.centreline and options.centreline / 1000
        proposed = replace(proposed, units="mm", centreline=centreline)
    if (turn != np.eye(3)).any():
        bow, _, up = map(axis_name, turn @ options.turn)
        proposed = replace(proposed, up=up, bow=bow)
    (_, port, low), (_, starboard, high) = _bounds(hull, options, proposed, turn)
    up = int(np.abs(turn[2]).argmax())
    layers = layers_of(hull.inside, up)[:: int(turn[2, up])]
    below = layers[np.linspace(low, high, len(layers) + 1)[1:] <= 0].sum() / max(layers.sum(), 1)
    if options.baseline is None and (low > 0.02 * (high - low) or below > 0.03):
        proposed = replace(proposed, baseline=_metres(low))
    if options.centreline is None and abs(port + starboard) > 0.04 * (starboard - port):
        proposed = replace(proposed, centreline=_metres((port + starboard) / 2))
    return proposed


def unit_hints(source: Source, solid: Solid) -> list[Notice]:
    """Hint at millimetres where a mesh's name or header speaks of them, and its size does not."""
    options, length = source.options, np.ptp(solid.bounds, axis=0).max()
    if options.units or options.scale or length < 50 or _is_larger_than_ships(solid):
        return []
    header = source.data[: _HEADER_BYTES.get(source.kind, 0)]
    file_name = source.path.stem.encode(errors="replace")
    if not header or not _MILLIMETRES.search(file_name + b" " + header):
        return []
    hint = notice("hull.says-millimetres", length=length)
    return [offering(hint, {"units": "mm"}, {"units": "m"})]


def _is_larger_than_ships(solid: Solid) -> bool:
    """Return whether a solid is longer than any ship, or as long as a ship and far bulkier."""
    least, middle, length = np.sort(np.ptp(solid.bounds, axis=0))
    if length < _SHORTEST_IN_DOUBT:
        return False
    # Masts and funnels may be higher than she is wide, so her volume must bear the width out.
    is_full = solid.volume > 0.25 * least * middle * length
    width = middle if is_full else least
    is_wide = width > min(_WIDEST_SHIP, length / _LEAST_SLENDERNESS)
    is_deep = solid.volume > _DEEPEST_SHIP * middle * length
    return bool(length > _LONGEST_SHIP or is_wide or is_deep)


def changes_for(wanted: ImportOptions, given: ImportOptions) -> dict[str, Any]:
    """Return the options to add to the given ones, or to put in their place."""
    (bow, _, up), (was_bow, _, was_up) = (
        map(axis_name, options.turn) for options in (wanted, given)
    )
    pairs = {"units": (wanted.units, given.units), "up": (up, was_up), "bow": (bow, was_bow)}
    for key in ("baseline", "centreline"):
        pairs[key] = getattr(wanted, key) or 0.0, getattr(given, key) or 0.0
    return {key: value for key, (value, was) in pairs.items() if value != was}


def flags_of(options: dict[str, Any]) -> str:
    """Write options as they are typed on the command line."""
    return " ".join(
        f"--{key} {value}" if isinstance(value, str) else f"--{key} {value:.8g}"
        for key, value in options.items()
    )


def _bounds(
    hull: Repaired, options: ImportOptions, proposed: ImportOptions, turn: Floats
) -> Floats:
    """Return the hull's bounds with the proposed units and axes, before any shift."""
    factor = 1.0 if proposed.units == options.units else 0.001
    return np.sort(factor * (hull.solid.bounds - options.shift) @ turn.T, axis=0)


def _metres(value: float) -> float:
    """Round a length to a tenth of a millimetre, and never to -0.0."""
    return round(float(value), 4) + 0.0
