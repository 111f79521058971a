"""The options that commands share: which ship, how it is loaded, and what is damaged."""

from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import Annotated, Any

import typer

from .. import hydro
from ..files.activity import doing
from ..files.tables.choice import Choice, Total
from ..geometry import MetacentreError
from ..models import DamageCase, Loading, Ship, load_ship
from ..models.basis.breaches import rooms_in_box
from .lists import meanings, names, numbers, optional_numbers, point, settings


def option(panel: str | None, metavar: str, text: str, *names: str) -> Any:
    return typer.Option(
        *names, metavar=metavar, help=text, rich_help_panel=panel, show_default=False
    )


def places(ship: Ship, text: str | None, name: str) -> list[float] | None:
    """Values of x, of which any may be a frame."""
    return optional_numbers(text and ship.frames.in_metres(text), name)


_HULL, _LOADING, _DAMAGE = "A bare hull file", "Loading", "Damage"
_FREE, _WAVE, _WORK, _TABLES = "Trim", "A wave", "Many cases", "A table's file"
Heels = Annotated[
    str | None,
    option(
        None, "LIST", "Degrees, as 10,20,30 or 0:90:5. Default: 0:90:5, to the side of any list."
    ),
]

Draughts = Annotated[
    str | None, option(None, "LIST", "Amidships, as 4,5,6 or 1:6:0.5. Default: round ones.")
]
Trim = Annotated[float, option(None, "M", "Metres, positive by the stern.")]
Heel = Annotated[float, option(None, "DEG", "Degrees, positive to starboard.")]
Strict = Annotated[
    bool, option(None, " ", "Exit with 1 also if the verdict is not complete.", "--strict")
]
Record = Annotated[
    Path | None, option(None, "FILE", "Write a PDF record, to be signed.", "--record")
]
FixedTrim = Annotated[
    bool, option(None, " ", "Hold the trim that the ship has upright.", "--fixed-trim")
]


@dataclass(kw_only=True)
class TableOptions:
    """How to read a table. They apply to a list that is named, or else to a table of offsets."""

    sheet: Annotated[
        str | None,
        option(_TABLES, "NAME", "Of a workbook. To add several, give A,B or *.", "--sheet"),
    ] = None
    columns: Annotated[
        str | None,
        option(_TABLES, "THEIRS=OURS,...", "What its headings mean: Gew.=mass (kg),Qty=skip."),
    ] = None
    rows: Annotated[
        str | None, option(_TABLES, "5-40", "The rows that hold its figures.", "--rows")
    ] = None
    skip_rows: Annotated[str | None, option(_TABLES, "7,12", "The rows to leave out.")] = None

    def choice(self) -> Choice:
        return Choice(self.sheet, meanings(self.columns) or None, self.rows, self.skip_rows)


@dataclass(kw_only=True)
class ListOptions(TableOptions):
    deduct_rows: Annotated[
        str | None, option(_TABLES, "8-9", "The rows whose weights are taken off, or none.")
    ] = None
    total: Annotated[
        str | None,
        option(_TABLES, "M[,X,Y,Z]", "What the list must add up to. It confirms it.", "--total"),
    ] = None

    def choice(self) -> Choice:
        total = None
        if self.total is not None:
            mass, *cog = numbers(self.total, "--total")
            if len(cog) not in (0, 3):
                raise MetacentreError("Give --total a mass in tonnes, or that and its x, y and z.")
            total = Total(mass, cog or None)
        return replace(super().choice(), deduct_rows=self.deduct_rows, total=total)


LIST_OPTIONS = tuple(field.name for field in fields(ListOptions))


@dataclass
class ShipOptions(TableOptions):
    ship: Annotated[
        str, typer.Argument(metavar="SHIP", help="A ship file, a hull file or an example's name.")
    ]
    units: Annotated[
        str | None, option(_HULL, "UNIT", "m, mm, cm, ft or in. Default: the file's own, or m.")
    ] = None
    scale: Annotated[float | None, option(_HULL, "K", "Multiply every length by this.")] = None
    up: Annotated[str | None, option(_HULL, "AXIS", "The axis that points up. Default: z.")] = None
    bow: Annotated[
        str | None, option(_HULL, "AXIS", "The axis to the bow, such as -y. Default: x.")
    ] = None
    baseline: Annotated[
        float | None, option(_HULL, "Z", "Where the baseline lies, in metres, after the above.")
    ] = None
    centreline: Annotated[float | None, option(_HULL, "Y", "Likewise for the centreline.")] = None
    stretch: Annotated[
        str | None, option(_HULL, "KX,KY,KZ", "Then multiply x, y and z by these.")
    ] = None
    tolerance: Annotated[
        float | None, option(_HULL, "M", "How far a STEP or IGES mesh may lie from the surface.")
    ] = None
    bodies: Annotated[
        str | None,
        option(_HULL, "A,B", "Read only these bodies, groups or layers. * is a wildcard."),
    ] = None
    skip: Annotated[str | None, option(_HULL, "A,B", "Leave these out.")] = None
    mirror: Annotated[
        bool | None, option(_HULL, " ", "It is a half hull. Default: if it is open along y = 0.")
    ] = None
    envelope: Annotated[
        bool | None,
        option(_HULL, " ", "Count the inside of a hollow hull as dry. Default: if thin."),
    ] = None
    accept_deck: Annotated[
        bool | None, option(_HULL, " ", "Take a deck that is assumed as real.", "--accept-deck")
    ] = None
    open_boat: Annotated[
        bool | None,
        option(_HULL, " ", "Water comes in over the edge of an open top.", "--open-boat"),
    ] = None
    density: Annotated[
        float | None,
        option(None, "RHO", "The water's density in t/m³. Default: 1.025, or the ship file's."),
    ] = None
    multipliers: Annotated[
        str | None,
        option(_TABLES, "KX,KY,KZ", "The metres that 1 stands for in a table of offsets."),
    ] = None

    def given(self) -> dict[str, Any]:
        given = {k: v for k, v in asdict(self).items() if v is not None and k != "ship"}
        if self.columns is not None:
            given["columns"] = meanings(self.columns)
        for key in given.keys() & {"stretch", "multipliers"}:
            given[key] = numbers(given[key], f"--{key}")
        return given | {key: names(given[key]) for key in ("bodies", "skip") if key in given}

    def load(self) -> Ship:
        with doing(f"Reading {Path(self.ship).name}"):
            return load_ship(self.ship, **self.given())


@dataclass
class LoadingOptions(ListOptions):
    loading: Annotated[
        str | None,
        option(
            _LOADING,
            "NAME",
            "One of the ship file's. Default: the first, or the plan's.",
            "--loading",
        ),
    ] = None
    mass: Annotated[float | None, option(_LOADING, "M", "Tonnes, with --cog.")] = None
    cog: Annotated[str | None, option(_LOADING, "X,Y,Z", "The centre of gravity.")] = None
    draught: Annotated[
        float | None, option(_LOADING, "T", "Upright on an even keel at this draught, with --kg.")
    ] = None
    kg: Annotated[float | None, option(_LOADING, "KG", "G above the baseline.", "--kg")] = None
    weights: Annotated[
        Path | None,
        option(
            _LOADING,
            "FILE",
            "A CSV or XLSX list: the whole ship, or added to --loading.",
            "--weights",
        ),
    ] = None
    icing: Annotated[
        bool | None,
        option(_LOADING, " ", "Add the standard allowance for ice, unless it has more.", "--icing"),
    ] = None

    def is_given(self) -> bool:
        return any(value is not None for value in asdict(self).values())

    def of(self, ship: Ship) -> Loading:
        loading = self._without_ice(ship)
        if not self.icing:
            return loading
        return replace(loading, name=f"{loading.name}, iced", icing=max(loading.icing, 1.0))

    def _without_ice(self, ship: Ship) -> Loading:
        given = [
            f"--{k}"
            for k, value in asdict(self).items()
            if value is not None and k != "icing" and k not in LIST_OPTIONS
        ]
        if self.weights and given in (["--weights"], ["--loading", "--weights"]):
            from ..models.weight_lists.weight_list import weights_in

            name, (listed, _) = self.weights.name, weights_in(self.weights, ship, self.choice())
            if self.loading is None:
                return Loading(name, listed)
            base = ship.loading(self.loading)
            return replace(base, name=f"{base.name} with {name}", weights=[*base.weights, *listed])
        if given in ([], ["--loading"]):
            return ship.loading(self.loading)
        if len(given) == 2 and self.mass is not None and self.cog is not None:
            return Loading.single(self.mass, point(ship.frames.in_metres(self.cog), "--cog"))
        if len(given) == 2 and self.draught is not None and self.kg is not None:
            return Loading.at_draught(ship, self.draught, self.kg)
        raise MetacentreError(
            f"{' with '.join(given)} does not make a loading. Give --loading NAME, or both --mass "
            "and --cog, or both --draught and --kg, or --weights FILE."
        )


@dataclass
class DamageOptions:
    case: Annotated[
        str | None,
        option(
            _DAMAGE, "NAME", "One of the ship file's. `damage` and `flood` default to the first."
        ),
    ] = None
    flood: Annotated[str | None, option(_DAMAGE, "A,B", "Compartments to open to the sea.")] = None
    box: Annotated[
        str | None, option(_DAMAGE, "X0,X1,Y0,Y1,Z0,Z1", "Open every space that this box reaches.")
    ] = None
    sealed: Annotated[
        str | None, option(_DAMAGE, "A=0.4,B=1", "Compartments that hold this share of sea water.")
    ] = None

    def of(self, ship: Ship) -> DamageCase | str | None:
        if (self.flood, self.box, self.sealed) == (None, None, None):
            return self.case
        if self.case is not None:
            raise MetacentreError("Give --case, or else --flood, --box and --sealed, but not both.")
        # A name may itself hold a comma.
        flood = self.flood or ""
        rooms = [flood] if flood in ship.compartments else names(flood)
        if self.box is not None:
            rooms += rooms_in_box(ship, numbers(ship.frames.in_metres(self.box), "--box"))
        sealed = settings(self.sealed, "--sealed")
        return DamageCase(", ".join(dict.fromkeys([*rooms, *sealed])), rooms, sealed)


@dataclass
class AxisOptions:
    axis: Annotated[str, option(_FREE, "x|y|z", "The axis of free trim. Default: x.")] = "x"
    azimuth: Annotated[
        float, option(_FREE, "DEG", "Turn the axis of heel from the bow to port.")
    ] = 0.0
    fixed_trim: Annotated[
        bool, option(_FREE, " ", "Hold the trim that the ship has upright.", "--fixed-trim")
    ] = False


@dataclass
class WaveOptions:
    wave_height: Annotated[float | None, option(_WAVE, "M", "From trough to crest.")] = None
    wave_length: Annotated[float | None, option(_WAVE, "M", "Default: the ship's length.")] = None
    crest: Annotated[str | None, option(_WAVE, "X", "Default: amidships.")] = None

    def of(self, ship: Ship) -> "hydro.Wave | None":
        if self.wave_height is None:
            if (self.wave_length, self.crest) != (None, None):
                raise MetacentreError("A wave needs a height. Add --wave-height.")
            return None
        length = ship.fore_perpendicular - ship.aft_perpendicular
        crest, *more = places(ship, self.crest, "--crest") or [None]
        if more:
            raise MetacentreError("--crest takes one x. `metacentre wave` moves it along the ship.")
        return hydro.Wave(
            length if self.wave_length is None else self.wave_length, self.wave_height, crest
        )


@dataclass
class WorkOptions:
    cores: Annotated[int | None, option(_WORK, "N", "Default: all.")] = None
    scheduler: Annotated[
        str | None, option(_WORK, "ADDRESS", "Run on this Dask cluster instead.")
    ] = None


@dataclass
class RulesOptions:
    rules: Annotated[
        str | None, option(None, "NAME|FILE", "Rule sets to judge by: see `metacentre rules`.")
    ] = None
    inputs: Annotated[
        str | None, option(None, "KEY=VALUE,...", "Values that the rule set asks for.", "--set")
    ] = None

    def given(self) -> dict[str, Any]:
        named = {"rules": self.rules} if self.rules else {}
        return {**named, "inputs": settings(self.inputs, "--set")}

    def check_for_damage(self, ship: "Ship") -> None:
        if self.inputs and not (self.rules or ship.particulars.damage_rules):
            raise MetacentreError("--set gives values to a rule set. Name one with --rules.")

    def files(self) -> list[Path]:
        return [Path(name) for name in (self.rules, *names(self.rules))] if self.rules else []
