"""Fixed weights from their tables, with how they are spread along the ship."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...files.errors import warn
from ...files.notices import Notice, notice
from ...files.tables.choice import Choice
from ...files.tables.readings import TableReading
from ...files.writing import toml_value
from ...geometry import Solid
from ..arrangement.frames import Frames
from ..loadings.distribution import STANDARD, checked_strips, misfit
from ..loadings.loading import LIGHTSHIP, Loading, Weight, as_one_weight, strips_of, unconfirmed_in
from ..ship import Ship
from ..weight_lists.strip_table import strips_in
from ..weight_lists.weight_list import weights_in
from .memory import remembered
from .schema import LightshipTable, Spread, WeightTable
from .sources import Sources, stamp_of


@dataclass(frozen=True)
class _StripsAsked:
    """A table of strips and how to read it, in a form that can be remembered."""

    path: Path
    stamp: object
    mass: float
    spelt_choice: str
    choice: Choice = field(compare=False)


def lightship_from(table: LightshipTable, ship: Ship, sources: Sources) -> Weight:
    """Build the lightship from its mass and centre, or as the sum of a list of weights."""
    if table.mass and table.cog:
        return _spread(Weight(LIGHTSHIP, table.mass, table.cog), table, ship, sources)
    parts, reading = weights_in(sources.find(table.weights_file or ""), ship, table.choice)
    sources.keep(reading)
    fsm = sum(part.fsm for part in parts)
    whole = replace(as_one_weight(Loading(LIGHTSHIP, parts)), fsm=fsm)
    if table.distribution is not None:
        return _spread(whole, table, ship, sources)
    return replace(whole, distribution=[strip for part in parts for strip in strips_of(part)])


def weight_from(table: WeightTable, cargo: float, ship: Ship, sources: Sources) -> Weight:
    """Build a weight. `cargo` stands for a mass that is loaded to the marks."""
    mass = cargo if isinstance(table.mass, str) else table.mass
    cog, hangs = table.hangs_from or table.cog or (), bool(table.hangs_from)
    stated = table.model_dump(include={"fsm", "group", "justified", "carried_at"})
    if table.unconfirmed:
        stated["unconfirmed"] = notice("table.copy-unconfirmed", file=table.unconfirmed)
        warn(stated["unconfirmed"])
    weight = Weight(table.name, mass, cog, hangs=hangs, **stated)
    return _spread(weight, table, ship, sources)


def _spread(weight: Weight, table: Spread, ship: Ship, sources: Sources) -> Weight:
    """Give a weight the extent or the distribution that its table states."""
    distribution: Any = table.distribution
    if distribution is None:
        return replace(weight, extent=table.extent) if table.extent else weight
    if distribution == STANDARD:
        extent = table.extent or ship.hull.bounds[:, 0].tolist()
        return replace(weight, extent=extent, distribution=STANDARD)
    if isinstance(distribution, str):
        # Beside a list of weights, the table's own keys are the list's.
        keys = table.strips if isinstance(table, LightshipTable) and table.weights_file else table
        path = sources.find(distribution)
        asked = _StripsAsked(path, stamp_of(path), weight.mass, repr(keys.choice), keys.choice)
        perpendiculars = ship.aft_perpendicular, ship.fore_perpendicular
        frames = tuple(map(tuple, ship.frames.table))
        distribution, reading = _strips(asked, ship.hull, perpendiculars, ship.stated_keel, frames)
        sources.keep(reading if keys is table else replace(reading, keys={"strips": reading.keys}))
        weight = replace(weight, unconfirmed=weight.unconfirmed or reading.doubt)
    strips = checked_strips(weight.name, distribution)
    if warning := misfit(weight.name, strips, weight.mass, weight.cog[0]):
        warn(warning)
    return replace(weight, extent=table.extent, distribution=strips)


@remembered
def _strips(
    asked: _StripsAsked,
    hull: Solid,
    perpendiculars: tuple[float, float],
    keel: float | None,
    frames: tuple[Any, ...],
) -> tuple[list[list[float]], TableReading]:
    """Read a table of strips, on a ship that has only what its origins may be counted from."""
    aft, fore = perpendiculars
    ship = Ship(
        name="",
        hull=hull,
        aft_perpendicular=aft,
        fore_perpendicular=fore,
        stated_keel=keel,
        frames=Frames(frames),
    )
    return strips_in(asked.path, ship, asked.choice, asked.mass)


def unconfirmed_file(doubt: Notice) -> str:
    """Return the key `unconfirmed` for a weight that is copied into a ship file with its doubt."""
    return doubt.source or doubt.subjects[0]


def further_keys(loading: Loading) -> str:
    """Spell what a loading's weights must keep beside a mass and a centre, when written as one."""
    keys = ""
    if fsm := sum(weight.fsm for weight in loading.weights):
        keys += f", fsm = {fsm:.6g}"
    for doubt in unconfirmed_in(loading.weights)[:1]:
        keys += f", unconfirmed = {toml_value(unconfirmed_file(doubt))}"
    return keys
