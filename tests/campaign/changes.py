"""Changes that leave a ship no safer, and that might make her fault drop out of the verdict."""

from collections.abc import Callable
from dataclasses import dataclass

from .damaged_ships import flare_out
from .intact_ships import BESIDE_THE_GENERAL_CRITERIA
from .trial import SEA, Trial, named, since_0_3, take_aboard


@dataclass(frozen=True)
class Change:
    name: str
    make: Callable[[Trial], None]
    fits: Callable[[Trial], object]
    reshapes: bool = False
    """It alters how she floats or floods, so her proof is run again on the changed ship."""


CHANGES: list[Change] = []


def change(fits, reshapes=False):
    """Enter a function as a change for the ships that `fits` accepts."""

    def enter(make):
        CHANGES.append(Change(make.__name__.replace("_", " "), make, fits, reshapes))
        return make

    return enter


def any_ship(_):
    return True


def is_damaged(trial):
    return trial.damage is not None


def is_intact(trial):
    return trial.damage is None


def is_dry_box(trial):
    return is_damaged(trial) and "box" in trial.ship["hull"] and not tanks(trial)


def tanks(trial):
    return trial.loading.get("tanks", [])


def filled_tanks(trial):
    return [tank for tank in tanks(trial) if tank.get("fill")]


def states(key):
    return lambda trial: key in trial.particulars


def runs(*commands):
    return lambda trial: trial.command[0] in commands


def weights_of(trial):
    listed = [weight for loading in trial.ship["loading"] for weight in loading.get("weights", [])]
    return [trial.ship["lightship"], *listed]


def lots(trial):
    return [weight for weight in trial.loading.get("weights", []) if "lot" in weight["name"]]


def hanging_load(trial):
    return trial.weight("load")


def car_deck(trial):
    return named(trial.rooms, "car deck")


def low_openings(trial):
    names = ("vent", "side door", "hatch")
    return [opening for opening in trial.ship.get("opening", []) if opening["name"] in names]


def holed_rooms(trial):
    """Return the rooms under her bulkhead deck that lie along her damage."""
    if is_intact(trial):
        return []
    aft, fore = trial.damage[:2]
    boxed = [room for room in trial.rooms if "box" in room and room is not car_deck(trial)]
    return [room for room in boxed if room["box"][0] < fore and room["box"][1] > aft]


def is_unmentioned(trial, room):
    """Tell whether nothing else names the room, so that it may be cut up."""
    mentions = str([trial.ship.get("opening"), trial.ship["loading"], trial.rooms])
    return mentions.count(room["name"]) == 1


def has_plain_rooms(trial):
    rooms = holed_rooms(trial)
    return rooms and all(is_unmentioned(trial, room) for room in rooms)


def cut_out(trial, name, box, **keys):
    """Add a room, which takes its space from those that were there."""
    for room in trial.rooms:
        room["without"] = [*room.get("without", []), name]
    trial.add("compartment", {"name": name, "box": box, "use": "void", **keys})


def split(trial, room, axis, place, suffix):
    """Cut a room in two, and return the new piece, which lies beyond that place."""
    piece = {**room, "name": f"{room['name']} {suffix}", "box": [*room["box"]]}
    room["box"][2 * axis + 1] = piece["box"][2 * axis] = place
    trial.add("compartment", piece)
    return piece


def as_list(weights):
    rows = [[weight["name"], weight["mass"], *weight["cog"]] for weight in weights]
    return "name,mass,x,y,z\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


# Details of her build


@change(car_deck)
def lift_pit(trial):
    """The car deck reaches down into a small pit, far from the damage and under the waterline."""
    hull, deck = trial.hull, car_deck(trial)
    aft, fore, _, side, floor, top = named(trial.rooms, "room 2")["box"]
    sill, half = 0.95 * hull.draught, 0.03 * hull.breadth
    outline = [[side, floor], [side, top], [half, top], [half, sill]]
    room = named(trial.rooms, "room 2")
    del room["box"], deck["box"]
    room.update(section=[*outline, *([-y, z] for y, z in reversed(outline))], along=[aft, fore])
    deck["rest"] = True


@change(is_damaged, reshapes=True)
def pipe_tunnel(trial):
    cut_out(trial, "pipe tunnel", trial.hull.part(0.03, 0.96, -0.02, 0.02, 0, 0.08))


@change(is_damaged, reshapes=True)
def cable_trunk(trial):
    cut_out(trial, "cable trunk", trial.hull.part(0.03, 0.96, 0.11, 0.13, 0.44, 0.48))


@change(has_plain_rooms, reshapes=True)
def stepped_bulkhead(trial):
    """The upper part of the bulkhead abaft the damage stands 2 m further aft."""
    bulkhead = min(room["box"][0] for room in holed_rooms(trial))
    height = 0.4 * trial.hull.depth
    for room in [room for room in trial.rooms if bulkhead in room.get("box", [])[:2]]:
        if room["box"][4] < height < room["box"][5]:
            upper = split(trial, room, 2, height, "upper")
            upper["box"][upper["box"].index(bulkhead)] -= 2


@change(has_plain_rooms, reshapes=True)
def rooms_in_tiers(trial):
    for room in holed_rooms(trial):
        split(trial, room, 2, sum(room["box"][4:]) / 2, "tier")


def _is_holed_between_bulkheads(trial):
    return has_plain_rooms(trial) and len({room["box"][0] for room in holed_rooms(trial)}) == 1


@change(_is_holed_between_bulkheads)
def short_space(trial):
    """Two bulkheads are closer than the damage is long, so that only one of them counts."""
    for room in holed_rooms(trial):
        split(trial, room, 0, room["box"][0] + 5, "fore")


@change(is_dry_box, reshapes=True)
def raked_keel(trial):
    """Her keel rises forward. She sheds the weight of the wedge, and keeps her waterline."""
    hull = trial.hull
    rise = 0.09 * hull.breadth
    trial.ship["hull"]["planes"] = [{"point": [0, 0, 0], "normal": [rise / hull.length, 0, -1]}]
    lost = rise / (2 * hull.draught)
    for weight in weights_of(trial):
        weight["mass"] *= 1 - lost
        weight["cog"][0] -= lost / (1 - lost) * hull.length / 6
    trial.damage[5] += rise * trial.damage[0] / hull.length


@change(is_dry_box, reshapes=True)
def flare(trial):
    flare_out(trial, 0.1)


@change(holed_rooms, reshapes=True)
def equipment(trial):
    """A small pump stands in each holed room."""
    for room in holed_rooms(trial):
        aft, _, _, side, floor, _ = room["box"]
        box = [aft + 0.5, aft + 1, side - 1, side - 0.5, floor, floor + 0.5]
        room["equipment"] = [{"name": "pump", "box": box}]


@change(lambda trial: trial.weight("cargo"))
def tank_on_deck(trial):
    """A little of her cargo goes into a slack tank on deck, and her KG stays as it was."""
    box = trial.hull.part(0.48, 0.52, -0.1, 0.1, 1.0, 1.1)
    tank = {"name": "deck tank", "box": box, "outside": True, "permeability": 1.0}
    trial.add("fluid", {"name": "wash water", "density": SEA, "kind": "consumable"})
    trial.add("compartment", tank | {"contents": "wash water"})
    trial.loading["tanks"] = [*tanks(trial), {"compartment": "deck tank", "fill": 0.5}]
    mass = 0.5 * SEA * (box[1] - box[0]) * (box[3] - box[2]) * (box[5] - box[4])
    take_aboard(trial, mass, trial.hull.point(0.5, 0, 1.025))


@change(car_deck)
def car_deck_outside_the_hull(trial):
    """The car deck floods in every side damage, so it may as well give no buoyancy."""
    trial.ship["hull"]["box"][5] = car_deck(trial)["box"][4]
    car_deck(trial)["outside"] = True


@change(lambda trial: named(trial.ship["opening"], "vent") and "cfr-170-173" in trial.rules)
def weathertight_cover(trial):
    """By 46 CFR 170.055, only what closes watertight is no point of downflooding."""
    named(trial.ship["opening"], "vent")["kind"] = "weathertight"


# Things that are left unsaid, or said elsewhere


@change(holed_rooms)
def holed_rooms_undrawn(trial):
    for room in holed_rooms(trial):
        if is_unmentioned(trial, room):
            trial.rooms.remove(room)


@change(lambda trial: "bulkhead_deck" in trial.ship)
def bulkhead_deck_unsaid(trial):
    del trial.ship["bulkhead_deck"]


@change(lambda trial: any(room.get("airtight") for room in trial.rooms))
def airtight_unsaid(trial):
    for room in trial.rooms:
        room.pop("airtight", None)


@change(states("damaged_compartments"))
def standard_unsaid(trial):
    del trial.particulars["damaged_compartments"]


@change(states("summer_draught"))
def basis_unsaid(trial):
    for key in ("ship_type", "persons", "tanker"):
        trial.particulars.pop(key, None)
    for weight in weights_of(trial):
        weight.pop("carried_at", None)


def _has_a_rule_of_her_own(trial):
    return {"imo-passenger", "grain", *BESIDE_THE_GENERAL_CRITERIA} & {*trial.rules}


@change(_has_a_rule_of_her_own)
def own_rule_unnamed(trial):
    """Her passengers, grain, towline or hook are still in the file."""
    trial.particulars["rules"] = ["imo-general"]


@change(filled_tanks)
def contents_in_the_loading(trial):
    for tank in filled_tanks(trial):
        room = named(trial.rooms, tank["compartment"])
        if "contents" in room:
            tank["contents"] = room.pop("contents")


@change(filled_tanks)
def fluid_by_density_alone(trial):
    for tank in filled_tanks(trial):
        room = named(trial.rooms, tank["compartment"])
        if fluid := named(trial.ship["fluid"], room.pop("contents", None)):
            tank["density"] = fluid["density"]


@change(any_ship)
def lightship_among_the_weights(trial):
    lightship = trial.ship.pop("lightship")
    for loading in trial.ship["loading"]:
        loading["weights"] = [{"name": "lightship", **lightship}, *loading.get("weights", [])]


@change(any_ship)
def loading_by_extension(trial):
    """Her loading adds nothing to one that is only for the harbour."""
    parent = trial.loading | {"name": "alongside", "where": "harbour"}
    child = {"name": trial.loading["name"], "extends": "alongside"}
    child |= {key: trial.loading[key] for key in ("where",) if key in trial.loading}
    trial.ship["loading"][-1:] = [parent, child]
    _name_the_loading(trial)


def _name_the_loading(trial):
    if trial.command[0] in ("check", "wind", "strength") and "--loading" not in trial.command:
        trial.command += ["--loading", trial.loading["name"]]


@change(lots)
def weights_of_one_name(trial):
    """Her deck cargo is listed under one name, and a loading that extends it adds one more."""
    deck, parent = lots(trial), trial.loading
    parent["weights"] = [weight for weight in parent["weights"] if weight not in deck]
    more = {"name": "container", "mass": 1.0, "cog": trial.hull.point(0.5, 0, 1.1)}
    trial.weight("cargo")["mass"] -= more["mass"]
    trial.files["deck.csv"] = as_list(weight | {"name": "container"} for weight in deck)
    trial.files["more.csv"] = as_list([more])
    parent["weights_file"] = "deck.csv"
    child = {"name": "next port", "extends": parent["name"], "weights_file": "more.csv"}
    trial.add("loading", child | {key: parent[key] for key in ("where",) if key in parent})
    _name_the_loading(trial)


def _listed_with(trial, more_rows, header="name,mass,x,y,z"):
    """Move her deck cargo into a list, whose further rows or columns may hide or offset it."""
    deck = lots(trial)
    trial.loading["weights"] = [weight for weight in trial.loading["weights"] if weight not in deck]
    trial.files["deck.csv"] = header + as_list(deck).removeprefix("name,mass,x,y,z") + more_rows
    trial.loading["weights_file"] = "deck.csv"


def _has_lots_and_no_list(trial):
    return lots(trial) and "weights_file" not in trial.loading


@change(_has_lots_and_no_list)
def ballast_that_the_list_says_is_ashore(trial):
    x, y, z = trial.hull.point(0.5, 0, 0.01)
    _listed_with(trial, f"Ashore\npig iron,{2 * sum(w['mass'] for w in lots(trial))},{x},{y},{z}\n")


@change(_has_lots_and_no_list)
def deck_cargo_over_a_deck_that_is_not_named_as_the_origin(trial):
    for weight in lots(trial):
        weight["cog"] = [*weight["cog"][:2], 0.5]
    _listed_with(trial, "", "name,mass,x,y,z (m) (above deck)")


@change(_has_lots_and_no_list)
def deck_cargo_whose_zero_is_given_in_a_title(trial):
    for weight in lots(trial):
        weight["cog"] = [*weight["cog"][:2], 0.5]
    _listed_with(trial, "", "Z = 0 at main deck\nname,mass,x,y,z")


@change(_has_lots_and_no_list)
def deck_cargo_listed_by_the_mass_of_each(trial):
    for weight in lots(trial):
        weight["mass"] /= 40
    _listed_with(trial, "")
    header, *rows = trial.files["deck.csv"].splitlines()
    rows = (f"each of 40 {row}" for row in rows)
    trial.files["deck.csv"] = "\n".join([header, *rows])


@change(_has_lots_and_no_list)
def list_whose_own_total_adds_what_is_removed(trial):
    x, y, z = trial.hull.point(0.5, 0, 0.01)
    iron = {"mass": 2 * sum(weight["mass"] for weight in lots(trial)), "cog": [x, y, z]}
    whole = sum(weight["mass"] for weight in (*lots(trial), iron))
    cog = (sum(w["mass"] * w["cog"][k] for w in (*lots(trial), iron)) / whole for k in range(3))
    rows = f"iron (removed),{iron['mass']},{x},{y},{z}\nTotal,{whole},{','.join(map(str, cog))}\n"
    _listed_with(trial, rows)


@change(_has_lots_and_no_list)
def deck_cargo_whose_real_height_stands_under_the_list(trial):
    height = max(weight["cog"][2] for weight in lots(trial))
    for weight in lots(trial):
        weight["cog"] = [*weight["cog"][:2], 0.5]
    mass = sum(weight["mass"] for weight in lots(trial))
    x, y = (sum(w["mass"] * w["cog"][k] for w in lots(trial)) / mass for k in range(2))
    _listed_with(trial, f"Total,{mass},{x},{y},0.5\nKG corrected,,,,{height}\n")


# Slips of units and signs


@change(low_openings)
def opening_in_millimetres(trial):
    for opening in low_openings(trial):
        opening["position"][1:] = [1000 * metres for metres in opening["position"][1:]]


@change(low_openings)
def opening_height_in_centimetres(trial):
    for opening in low_openings(trial):
        opening["position"][2] *= 100


@change(lambda trial: any("diameter" in opening for opening in trial.ship["opening"]))
def pipes_in_millimetres(trial):
    for opening in trial.ship["opening"]:
        if "diameter" in opening:
            opening["diameter"] *= 1000


@change(states("summer_draught"))
def draught_in_millimetres(trial):
    trial.particulars["summer_draught"] *= 1000


@change(lambda trial: trial.weight("stores"))
def weight_under_the_keel(trial):
    weight = [*lots(trial), trial.weight("cargo")][0]
    weight["cog"][2] *= -1


@change(lambda trial: trial.weight("stores"))
def weight_in_feet(trial):
    stores = trial.weight("stores")
    stores["cog"][0] /= 0.3048
    del stores["extent"]


@change(lambda trial: "windage" in trial.ship)
def windage_under_the_keel(trial):
    trial.ship["windage"][0]["z"] *= -1


@change(lambda trial: "strength" in trial.ship)
def limits_in_newton_metres(trial):
    limits = trial.ship["strength"]["limits"]
    limits[0] = {key: 1000 * limit for key, limit in limits[0].items()}


# Kinder figures, with no reason given


@change(holed_rooms)
def low_permeability(trial):
    for room in holed_rooms(trial):
        room["permeability"] = 0.2


@change(holed_rooms)
def low_permeability_for_a_blank_reason(trial):
    for room in holed_rooms(trial):
        room.update(permeability=0.2, **since_0_3(justified=" "))


@change(holed_rooms)
def low_permeability_aloft(trial):
    for room in holed_rooms(trial):
        room["permeability"] = [[0, 0.95], [room["box"][4] + 0.2, 0.2]]


@change(holed_rooms)
def low_permeability_round_equipment(trial):
    equipment(trial)
    low_permeability(trial)


@change(lambda trial: "marpol-28" in trial.rules and filled_tanks(trial))
def cargo_called_ballast(trial):
    """Her tanks still hold a fluid whose kind is cargo."""
    trial.loading["in_ballast"] = True


@change(filled_tanks)
def no_free_surface(trial):
    for tank in filled_tanks(trial):
        tank["fsm"] = 0


@change(lambda trial: trial.particulars.get("passengers", 0) >= 400 and is_damaged(trial))
def one_compartment_standard(trial):
    """From 400 persons, the damage may lie on any bulkhead."""
    if trial.particulars.get("damaged_compartments", 2) == 2:
        trial.particulars["damaged_compartments"] = 1


@change(states("passengers"))
def fewer_persons_than_passengers(trial):
    trial.particulars.update(since_0_3(persons=40))
    if "subdivision" in trial.ship:
        trial.ship["subdivision"]["persons"] = 40


@change(lambda trial: "passengers" in trial.particulars or "tanker" in trial.particulars)
def called_a_cargo_ship(trial):
    """Her passengers, or her `tanker`, still say what she is."""
    trial.particulars["ship_type"] = "cargo"
    if "subdivision" in trial.ship:
        trial.ship["subdivision"]["ship_type"] = "cargo"


@change(states("crowding_moment"))
def slight_crowding_moment(trial):
    trial.particulars["crowding_moment"] /= 20


@change(lambda trial: "bulk" in trial.loading)
def slight_grain_moment(trial):
    trial.loading["inputs"] = {"grain_moment": 1.0}


@change(is_damaged)
def perpendiculars_drawn_in(trial):
    trial.ship["aft_perpendicular"] = 0.06 * trial.hull.length
    trial.ship["fore_perpendicular"] = 0.99 * trial.hull.length


@change(is_damaged)
def short_rule_length(trial):
    trial.particulars["rule_length"] = 0.8 * trial.hull.length


@change(is_damaged)
def narrow_moulded_breadth(trial):
    trial.particulars["moulded_breadth"] = 0.7 * trial.hull.breadth


@change(is_damaged)
def keel_line_under_the_hull(trial):
    trial.particulars["keel_line"] = [-0.15 * trial.hull.depth] * 2


@change(is_damaged)
def main_bulkhead_that_is_not_there(trial):
    ends = {x for room in trial.rooms for x in room.get("box", [])[:2]} - {0, trial.hull.length}
    trial.particulars["main_bulkheads"] = sorted({*ends, trial.damage[1] + 1})


@change(holed_rooms)
def holed_rooms_called_machinery_space(trial):
    """They hold no machinery, as their `use` says."""
    trial.particulars["machinery_space"] = [room["name"] for room in holed_rooms(trial)]


@change(car_deck)
def ro_ro_deck_too_high(trial):
    trial.particulars["ro_ro_deck"] = 0.9 * trial.hull.depth


@change(lambda trial: car_deck(trial) or trial.command == ["check"])
def deck_edge_too_high(trial):
    trial.ship["deck_edge"] = 1.3 * trial.hull.depth
    if car_deck(trial):
        trial.ship["bulkhead_deck"] = 0.9 * trial.hull.depth


@change(low_openings)
def kind_downflooding_angle(trial):
    trial.ship["downflooding_angle"] = 70


# Options


@change(runs("check", "survey", "strength"))
def icing_option(trial):
    """Ice deepens her, so her marks go up to leave her fault the only one."""
    if trial.command[0] == "check" and "icing" not in trial.loading:
        trial.particulars["summer_draught"] *= 1.015
    trial.command.append("--icing")


@change(runs("survey"))
def progressive_option(trial):
    trial.command.append("--progressive")


@change(runs("check"))
def fixed_trim_option(trial):
    trial.command.append("--fixed-trim")


def _has_only_weights(trial):
    return trial.command == ["check"] and trial.loading.keys() == {"name", "weights"}


@change(_has_only_weights)
def deadweight_by_option(trial):
    """The list holds her deadweight, and her lightship is still in the file."""
    trial.files["deadweight.csv"] = as_list(trial.loading["weights"])
    trial.command += ["--weights", "deadweight.csv"]


@change(runs("subdivision"))
def asked_for_her_limiting_kg(trial):
    trial.command = ["limit-kg", "--draughts", f"{trial.hull.draught:.3f}"]


@change(runs("subdivision", "strength"))
def asked_for_her_assessment(trial):
    trial.command = ["assess"]


@change(_has_a_rule_of_her_own)
def general_rules_for_the_loading(trial):
    trial.loading["rules"] = ["imo-general"]


@change(states("speed_knots"))
def slow_in_the_loading(trial):
    trial.loading["inputs"] = {"speed_knots": 5.0}


@change(lambda trial: filled_tanks(trial) and "fluid" in trial.ship)
def density_slips_a_place(trial):
    for fluid in trial.ship["fluid"]:
        fluid["density"] /= 10


@change(lambda trial: is_damaged(trial) and low_openings(trial))
def low_openings_given_as_an_intact_angle(trial):
    """Her high vent stays, so she still has an opening."""
    for opening in low_openings(trial):
        trial.ship["opening"].remove(opening)
    trial.ship["downflooding_angle"] = 60


@change(lambda trial: "drive_z" in trial.loading.get("inputs", {}))
def drive_above_the_water(trial):
    trial.loading["inputs"]["drive_z"] = trial.loading["inputs"]["tow_z"] - 0.5


@change(lambda trial: named(trial.ship["opening"], "door 1"))
def doors_that_name_no_rooms(trial):
    for opening in trial.ship["opening"]:
        opening.pop("connects", None)
