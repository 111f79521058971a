"""Editing a loading: its weights, its tanks, and the water that the ship floats in."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any, Literal

from ..errors import ShipError, check_density
from ..loadings.loading import Bulk, Loading, Weight
from ..ship import Ship, home_water_density, lightship_doubts_of
from ..shipfile.loadings import OF_THE_LIQUID
from ..shipfile.values import TO_THE_MARKS
from ..shipfile.weights import unconfirmed_file
from .references import fitting, tank_entries
from .revision import Entry, Revision, checked_name, free_name, replace_entry, set_keys

Origin = Literal["own", "lightship", "inherited", "fixed"]
_AMOUNTS = ("fill", "mass", "volume", "sounding")
_UNNAMED = "weight"
_USUAL_STOWAGE = 1.3  # m³/t
_PLANS = ("launch", "side_launch", "dock")


def keys_of(ship: Ship, loading: Loading) -> Entry:
    """Return the keys of an entry that gives this loading by itself."""

    def entries(items: Any) -> list[Entry]:
        return [
            {
                field.name: value.name if field.name == "contents" else value
                for field in fields(item)
                if (value := getattr(item, field.name)) != field.default
            }
            for item in items
        ]

    weights = entries(loading.weights)
    for weight in weights:
        if "unconfirmed" in weight:
            weight["unconfirmed"] = unconfirmed_file(weight["unconfirmed"])
        if weight.pop("hangs", False):
            weight["hangs_from"] = weight.pop("cog")
    keys = {
        "weights": weights,
        "bulk": entries(loading.bulk),
        "tanks": entries(loading.tanks),
        "windage": entries(loading.windage),
        "icing": loading.icing,
        "rules": list(loading.rules),
        "where": None if loading.where == "sea" else loading.where,
        "inputs": dict(loading.inputs),
    }
    stated = {} if loading.in_ballast is None else {"in_ballast": loading.in_ballast}
    codes = [doubt.code for doubt in lightship_doubts_of(ship, loading)]
    is_held = ship.lightship is not None and "loading.lightship-left-out" not in codes
    counted_once = {"lightship": False} if is_held or loading.is_whole else {}
    return {key: value for key, value in keys.items() if value} | counted_once | stated


def add_loading(revision: Revision, loading: Loading) -> str:
    """Add a loading, with any fluids that the ship lacks, and return its name."""
    name = free_name(loading.name, _names(revision), is_numbered=False)
    known = {*revision.ship.fluids, *(entry["name"] for entry in revision.entries("fluid"))}
    fluids = {tank.contents for tank in loading.tanks if tank.contents}
    revision.entries("fluid").extend(
        vars(fluid).copy() for fluid in fluids if fluid.name not in known
    )
    keys = _keys_as_heir(revision.ship, loading) or keys_of(revision.ship, loading)
    revision.entries("loading").append({"name": name, **keys})
    return name


def _keys_as_heir(ship: Ship, loading: Loading) -> Entry | None:
    """Return keys that extend another loading, if this one only adds ice or weights to that."""
    for name, base in ship.loadings.items():
        shared, added = loading.weights[: len(base.weights)], loading.weights[len(base.weights) :]
        stripped = replace(loading, name=name, weights=shared or loading.weights, icing=base.icing)
        if stripped == base and not any(_has_weight(base, weight.name) for weight in added):
            weights = keys_of(ship, loading)["weights"][len(shared) :]
            where = {} if base.where == "sea" else {"where": base.where}
            icing = {} if loading.icing == base.icing else {"icing": loading.icing}
            stated = {} if loading.in_ballast is None else {"in_ballast": loading.in_ballast}
            return {"extends": name, "weights": weights, **where, **icing, **stated}
    return None


def _has_weight(loading: Loading | None, name: str) -> bool:
    """Tell whether a loading has a weight that an heir's of this name would replace."""
    weights = loading.weights if loading else ()
    return name != _UNNAMED and any(weight.name == name for weight in weights)


def copy_loading(revision: Revision, name: str) -> str:
    entry = revision.entry("loading", name)
    copy = free_name(name, _names(revision), is_numbered=False)
    revision.entries("loading").append(entry | {"name": copy})
    return copy


def rename_loading(revision: Revision, name: str, new: str) -> str:
    new = checked_name(new, _names(revision) - {name})
    revision.entry("loading", name)["name"] = new
    for holder, key in _users(revision, name):
        holder[key] = new
    return new


def remove_loading(revision: Revision, name: str) -> None:
    for holder, key in _users(revision, name):
        user = f'The loading "{holder["name"]}"' if key == "extends" else "The launch or the dock"
        raise ShipError(f"{user} rests on this loading, so it must stay.")
    replace_entry(revision.entries("loading"), revision.entry("loading", name))


def _names(revision: Revision) -> set[str]:
    return {entry["name"] for entry in revision.entries("loading")}


def _users(revision: Revision, name: str) -> list[tuple[Entry, str]]:
    """Return each table that names this loading, with the key that does."""
    holders = [(entry, "extends") for entry in revision.entries("loading")]
    holders += [(revision.table.get(plan, {}), "loading") for plan in _PLANS]
    return [(holder, key) for holder, key in holders if holder.get(key) == name]


def weight_origins(revision: Revision, name: str) -> list[Origin]:
    """Say where each of a loading's weights is written. A "fixed" one cannot be edited here."""
    ship, entry = revision.ship, revision.entry("loading", name)
    weights = ship.loadings[name].weights
    base = ship.loadings[entry["extends"]].weights if "extends" in entry else ()
    names = [weight.name for weight in weights]
    first_own = len(weights) - len(entry.get("weights", ()))

    def origin(weight: Weight) -> Origin:
        if weight is ship.lightship:
            return "lightship" if "mass" in revision.table.get("lightship", {}) else "fixed"
        # An entry replaces all the inherited weights of its name, and none that has no name.
        is_unique = weight.name != _UNNAMED and names.count(weight.name) == 1
        return "inherited" if is_unique and any(weight is other for other in base) else "fixed"

    return [origin(weight) if index < first_own else "own" for index, weight in enumerate(weights)]


def add_weight(revision: Revision, name: str, cog: Sequence[float]) -> None:
    taken = [weight.name for weight in revision.ship.loadings[name].weights]
    weight = {"name": free_name("weight", taken), "mass": 0.0, "cog": list(cog)}
    revision.entry("loading", name).setdefault("weights", []).append(weight)


def set_weight(revision: Revision, name: str, index: int, key: str, value: Any) -> None:
    """Set a weight's name, mass, x, y, z, fsm or extent. An inherited one is first copied."""
    loading, weights = revision.entry("loading", name), revision.ship.loadings[name].weights
    weight, origin = weights[index], _editable_origin(revision, name, index)
    if origin == "own":
        entry = loading["weights"][index - len(weights)]
    elif origin == "lightship":
        entry = revision.table["lightship"]
    else:
        entry = keys_of(revision.ship, Loading("", weights))["weights"][index]
        places = {"cog", "hangs_from", "carried_at", "extent"} & {*entry}
        entry |= {key: list(entry[key]) for key in places}
        loading.setdefault("weights", []).append(entry)
    if key == "name":
        _rename_weight(revision, loading, weight.name, value)
        entry["name"] = value.strip()
    elif key in ("x", "y", "z"):
        entry["hangs_from" if "hangs_from" in entry else "cog"]["xyz".index(key)] = value
        if key == "x" and weight.extent and "extent" in entry:
            x, (aft, fore) = revision.places.point([value])[0], weight.extent
            if not aft < x < fore:  # it has been moved, and not merely corrected
                entry["extent"] = [round(end + x - weight.cog[0], 6) for end in (aft, fore)]
    else:
        set_keys(entry, **{key: value})


def _rename_weight(revision: Revision, loading: Entry, old: str, new: str) -> None:
    """Carry a new name through the heirs, so that no weight comes back beside its replacement."""
    loadings, heirs = revision.ship.loadings, _descendants(revision, loading["name"])
    family = [loadings[entry["name"]] for entry in (loading, *heirs) if entry["name"] in loadings]
    new = checked_name(new, {weight.name for kin in family for weight in kin.weights} - {old})
    _spell_out(revision, heirs, [old, new])
    if _has_weight(loadings.get(loading.get("extends", "")), old):
        loading.setdefault("without", []).append(old)
    for heir in heirs:
        if "without" in heir:
            heir["without"] = [new if name == old else name for name in heir["without"]]
        for weight in heir.get("weights", ()):
            if weight.get("name") == old:
                weight["name"] = new


def _spell_out(revision: Revision, heirs: list[Entry], names: list[str]) -> None:
    """Replace each pattern in `without` that fits one of these names by what it fits now."""
    for heir in (heir for heir in heirs if heir["name"] in revision.ship.loadings):
        base, spelt = revision.ship.loadings[heir["extends"]], []
        inherited = [item.name for item in (*base.weights, *base.windage)]
        inherited += [load.compartment for load in (*base.tanks, *base.bulk)]
        for pattern in heir.get("without", ()):
            spelt += fitting(pattern, inherited) if fitting(pattern, names) else [pattern]
        heir["without"] = list(dict.fromkeys(spelt))


def _descendants(revision: Revision, name: str) -> list[Entry]:
    """Return the entries of the loadings that extend this one, directly or through others."""
    heirs = [entry for entry in revision.entries("loading") if entry.get("extends") == name]
    return [*heirs, *(later for heir in heirs for later in _descendants(revision, heir["name"]))]


def remove_weight(revision: Revision, name: str, index: int) -> None:
    ship, loading = revision.ship, revision.entry("loading", name)
    weights, origin = ship.loadings[name].weights, _editable_origin(revision, name, index)
    if origin == "lightship":
        raise ShipError("Every loading holds the lightship, so it cannot be taken out.")
    if origin == "own":
        del loading["weights"][index - len(weights)]
    gone = weights[index].name
    if _has_weight(ship.loadings.get(loading.get("extends", "")), gone):
        loading.setdefault("without", []).append(gone)
    _forget_in_heirs(revision, name, gone)


def _forget_in_heirs(revision: Revision, name: str, gone: str) -> None:
    """Take what is gone from a loading out of the `without` of those that extend it."""
    _spell_out(revision, _descendants(revision, name), [gone])
    for heir in _descendants(revision, name):
        if "without" in heir:
            heir["without"] = [left_out for left_out in heir["without"] if left_out != gone]


def _editable_origin(revision: Revision, name: str, index: int) -> Origin:
    origin = weight_origins(revision, name)[index]
    if origin == "fixed":
        raise ShipError("This weight comes from a list or from another loading. Change it there.")
    return origin


def set_tank(revision: Revision, name: str, room: str, **keys: Any) -> None:
    """Set a tank's keys. One of fill, mass, volume and sounding replaces the other three."""
    revision.ship.compartment(room)
    entries = revision.entry("loading", name).setdefault("tanks", [])
    entry = tank_entries(revision, entries).get(room)
    if entry is None:
        fills = {tank.compartment: tank.fill for tank in revision.ship.loadings[name].tanks}
        entries.append(entry := {"compartment": room, "fill": fills.get(room, 0.0)})
    elif entry["compartment"] != room:
        kept = {key: value for key, value in entry.items() if key in (*_AMOUNTS, *OF_THE_LIQUID)}
        entries.append(entry := {"compartment": room, **kept})
    if {*keys} & {*_AMOUNTS}:
        set_keys(entry, **dict.fromkeys(_AMOUNTS))
        if entry.get("density") == TO_THE_MARKS and "mass" in keys:
            raise ShipError("Its density is found to bring the ship to her marks. Give a fill.")
    set_keys(entry, **keys)


def set_bulk(revision: Revision, name: str, hold: str, **keys: Any) -> None:
    """Set the keys of a hold's cargo. A hold that has none yet gets an empty entry."""
    revision.ship.compartment(hold)
    entries = revision.entry("loading", name).setdefault("bulk", [])
    entry = next((entry for entry in entries if entry["compartment"] == hold), None)
    if entry is None:
        cargoes = (bulk for bulk in revision.ship.loadings[name].bulk if bulk.compartment == hold)
        entries.append(entry := {})
        set_keys(entry, **vars(next(cargoes, Bulk(hold, 0.0, _USUAL_STOWAGE))))
    set_keys(entry, **keys)


def remove_bulk(revision: Revision, name: str, hold: str) -> None:
    loading = revision.entry("loading", name)
    loading["bulk"] = [bulk for bulk in loading.get("bulk", ()) if bulk["compartment"] != hold]
    base = revision.ship.loadings.get(loading.get("extends", ""))
    if base and any(cargo.compartment == hold for cargo in base.bulk):
        loading.setdefault("without", []).append(hold)
    _forget_in_heirs(revision, name, hold)


def is_to_the_marks(entry: Entry) -> bool:
    """Tell whether a loading has a figure that is found by bringing the ship to her marks."""
    items = (*entry.get("weights", ()), *entry.get("tanks", ()))
    return any(value == TO_THE_MARKS for item in items for value in item.values())


def set_water(revision: Revision, density: float) -> None:
    """Change only the water outside: the tanks and the marks stay those of the ship's own water."""
    ship, home = revision.ship, home_water_density(revision.ship)
    check_density(density, "The water's density")
    has_tanks = any(loading.tanks for loading in ship.loadings.values())
    if has_tanks or ship.particulars.summer_draught or ship.inclining:
        set_keys(revision.table, local_density=None if density == home else density)
    elif density != ship.water_density:
        set_keys(revision.table, water_density=density, local_density=None)
