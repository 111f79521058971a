"""The headings of a list of weights, in English, Polish and German, and as Maxsurf writes them."""

from itertools import pairwise

from ...files.tables.mapping import HARMLESS, REMARK, Column, Kind

MASS_NAMES = "mass(?:es)?|weights?|wt|wgt|masa|ciezar|waga|masse|gewicht"
NOTES = (
    ("remarks?|notes?|comments?|source|uwagi|bemerkung(?:en)?", REMARK),
    ("drawing|dwg|supplier|maker|material|date|time|rev(?:ision)?", HARMLESS),
)
ENDS = ("x from", "x to")
MASSES = ("mass", "total mass", "unit mass")
_MOMENT = "mom(?:ents?|ente)?"
_NAMES = (
    *NOTES,
    ("cent(?:re|er) of mass", ""),
    ("(?:unit |total )?vol(?:ume)?|density|sg|sounding|ullage", HARMLESS),
    ("fsm type|lp|lfd(?: nr)?|^ref$", HARMLESS),
    ("(?:item|group) (?:no|nr|number|id)|id|e?swbs|sfi|code|^pos$", "code"),
    (r"item (?:mass|weight)", "mass"),
    (r"(?:kg|t|lb) (?:per )?(?:m[23]|ft 2)|area", HARMLESS),
    ("weight (?:item|description)", "name"),
    ("weight group|group|category|grupa|gruppe", "group"),
    ("names?|items?|description|designation|component|nazwa|opis|wyszczegolnienie|pozycja", "name"),
    ("^(?:tank|compartment|part|equipment)$|element|bezeichnung|benennung|beschreibung", "name"),
    ("fsm|fs|free surface|swobodn\\w+ powierzchni\\w*|freie oberflachen?", "fsm"),
    ("fsmom|mfs|inertia|m4|slack", "surface"),  # it may be a free surface, in some other unit
    ("(?:x |lcg )?(?:aft|after) (?:end|limit|extent)|x (?:aft|from|start|min|od|von)", "from"),
    (
        "(?:x |lcg )?(?:fore|fwd|forward) (?:end|limit|extent)|x (?:fore|fwd|to|end|max|do|bis)",
        "to",
    ),
    (r"^(?:extent )?(?:from|start|od|von)(?: x)?(?= (?:\w{1,2}|frame)$| *$)", "from"),
    (r"^(?:extent )?(?:to|end|do|bis)(?: x)?(?= (?:\w{1,2}|frame)$| *$)", "to"),
    ("extent(?: length)?", "extent"),
    ("^(?:side|burta|seite|p s|s p|ps sb|port stbd|port starboard)(?: p s(?: c)?)?$", "side"),
    (rf"l ?{_MOMENT}|lm|mx|langsmoment", "x moment"),
    (rf"t ?{_MOMENT}|my|quermoment", "y moment"),
    (rf"v ?{_MOMENT}|vm|mz|hohenmoment", "z moment"),
    (_MOMENT, "moment"),
    ("lcg|x ?g|x ?s|x ?cg|x|long?(?:itudinal|l)?|l arm|langs|lange|lsp", "x"),
    ("tcg|y ?g|y ?s|y ?cg|y|trans(?:verse|v)?|t arm|quer|breite", "y"),
    ("vcg|z ?g|z ?s|z ?cg|z|vert(?:ical)?|v arm|hohe|hsp", "z"),
    ("(?:einzel|stuck)(?:masse|gewicht)", "each mass"),
    ("gesamt(?:masse|gewicht)", "total mass"),
    (
        "no off?|number off?|qty|quantity|count|pcs|pieces|ilosc|liczba|szt|anzahl|menge|stuck",
        "quantity",
    ),
    ("no|nr|number", "number"),
    (MASS_NAMES, "mass"),
    ("^(?:units?|einheit|jednostka|jm)$", "unit"),
    ("per (?:unit|item|piece)|unit|each|ea|jednostkow[ay]|jedn", "each"),
    ("total|calkowit[ay]|calk|razem|laczn[ay]|gesamt", "total"),
    ("included?|on board|active|use", "include"),
    (r"^m(?= (?:t|kg)$)", "mass"),
)


def _length(tags: str, towards: str, *usual_headings: str) -> Column:
    return Column([tags], is_length=True, towards=towards, usual_headings=usual_headings)


def _moment(axis: str, towards: str) -> Column:
    tags = [f"{axis} moment", f"{axis} mass moment"]
    return Column(tags, is_mass=True, is_length=True, towards=towards)


def _with_moments_placed(keys: list[str | None]) -> list[str | None]:
    """Give each bare "moment" to the arm before it. One that follows no arm is not read."""
    moments: dict[str | None, str] = {axis: f"{axis} moment" for axis in "xyz"}
    neighbours = pairwise([None, *keys])
    return [moments.get(before) if key == "moment" else key for before, key in neighbours]


_COLUMNS = {
    "name": Column(["name"]),
    "group": Column(["group", "group name"]),
    "code": Column(["code", "code group", "code number"]),
    "mass": Column(["mass"], is_mass=True, usual_headings=["mass", "weight"]),
    "unit mass": Column(["each mass"], is_mass=True),
    "total mass": Column(["total mass", "total"], is_mass=True),
    "quantity": Column(["quantity", "quantity name", "quantity each"]),
    "number": Column(["number"]),
    "unit": Column(["unit"]),
    "x": _length("x", "forward", "x", "lcg"),
    "y": _length("y", "port", "y", "tcg"),
    "z": _length("z", "up", "z", "vcg", "kg"),
    "side": Column(["side"]),
    "x moment": _moment("x", "forward"),
    "y moment": _moment("y", "port"),
    "z moment": _moment("z", "up"),
    "moment": Column(["moment"]),
    "fsm": Column(
        ["fsm", "fsm moment", "fsm total", "fsm total moment"], is_mass=True, is_length=True
    ),
    "x from": _length("from", "forward"),
    "x to": _length("to", "forward"),
    "extent": _length("extent", ""),
    "include": Column(["include"]),
}
WEIGHTS = Kind(
    _NAMES,
    _COLUMNS,
    needed=[MASSES, ("x", "x moment"), ("z", "z moment")],
    figure_tags=("mass", "total", "quantity", *"xyz", "side", "fsm", "surface", "moment"),
    renamed=_with_moments_placed,
)
STRIPS = Kind(
    _NAMES,
    {key: _COLUMNS[key] for key in ("mass", *ENDS)},
    needed=[["mass"], *([key] for key in ENDS)],
    figure_tags=("mass", "from", "to"),
)
