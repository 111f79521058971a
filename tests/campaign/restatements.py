"""Changes that say the same ship in other words, or add what cannot bear on her verdict.

With those of changes.py, they set every key of the ship file.
"""

from functools import partial

from .changes import (
    Change,
    any_ship,
    filled_tanks,
    hanging_load,
    is_intact,
    lightship_among_the_weights,
    runs,
    states,
)
from .trial import SEA, named

RESTATEMENTS: list[Change] = []
REASON = "As the yard's drawing 12 shows."
FACES = "1 3 4 2", "5 6 8 7", "1 2 6 5", "3 7 8 4", "1 5 7 3", "2 4 8 6"


def restatement(fits=any_ship):
    """Enter a function as a restatement for the ships that `fits` accepts."""

    def enter(make):
        RESTATEMENTS.append(Change(make.__name__.replace("_", " "), make, fits))
        return make

    return enter


def has_subdivision(trial):
    return "subdivision" in trial.ship


def locker(trial, number=0):
    """Return the box of one of a row of tiny spaces inside her, on the centreline."""
    x, z = 0.45 * trial.hull.length + 0.3 * number, 0.7 * trial.hull.depth
    return [x, x + 0.2, -0.1, 0.1, z, z + 0.2]


def add_room(trial, name, **keys):
    """Add a tiny room, which her other rooms give up."""
    for room in trial.rooms:
        if not room.get("outside"):
            room["without"] = [*room.get("without", []), name]
    trial.add("compartment", {"name": name, **keys})


# Shapes: each way to draw one, for each thing that has one


def _mesh_file(trial, name, box, per_metre=1):
    corners = [(x, y, z) for z in box[4:] for y in box[2:4] for x in box[:2]]
    vertices = "".join(f"v {' '.join(str(per_metre * v) for v in corner)}\n" for corner in corners)
    faces = "".join(f"f {face}\n" for face in FACES)
    spare = "o spare\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 9 10 11\n"
    trial.files[f"{name}.obj"] = f"o {name}\n{vertices}{faces}{spare}"
    return f"{name}.obj"


def as_mesh(trial, name, box):
    placing = {"units": "mm", "scale": 1.0, "up": "z", "bow": "x", "baseline": 0, "centreline": 0}
    reading = {"stretch": [1, 1, 1], "mirror": False, "envelope": False, "tolerance": 0.01}
    choice = {"bodies": [name, "spare"], "skip": ["spare"]}
    return {"file": _mesh_file(trial, name, box, 1000), **placing, **reading, **choice}


def as_sheet(trial, name, box):
    """A mesh has no sheets, rows or columns, so this may be refused."""
    mapping = {"rows": "1-3", "skip_rows": "4", "columns": {"at": "x"}, "multipliers": [1, 1, 1]}
    return {"file": _mesh_file(trial, name, box), "skip": ["spare"], "sheet": "offsets", **mapping}


def as_offsets(trial, name, box):
    """The table gives a box on the centreline, in millimetres, which `centreline` then moves."""
    aft, fore, starboard, port, floor, top = box
    half = 500 * (port - starboard)
    rows = [f"{x:.9f},{half:.9f},{half:.9f}" for x in (aft, fore)]
    trial.files[f"{name}.csv"] = "\n".join(["at,low,high", *rows, "sums,1,2"])
    columns = {
        "at": "x",
        "low": f"half-breadth at {floor:.9f}",
        "high": f"half-breadth at {top:.9f}",
    }
    mapping = {"rows": "1-3", "skip_rows": "4", "columns": columns, "multipliers": [1, 0.001, 1]}
    return {"file": f"{name}.csv", "centreline": -(starboard + port) / 2, **mapping}


def as_section(_trial, _name, box):
    aft, fore, starboard, port, floor, top = box
    corners = [[starboard, floor], [port, floor], [port, top], [starboard, top]]
    return {"section": corners, "along": [aft, fore]}


def as_cut_box(_trial, _name, box):
    lid = {"point": [0, 0, box[5]], "normal": [0, 0, 1]}
    return {"box": [*box[:5], box[5] + 1], "planes": [lid]}


def as_cut_cylinder(_trial, _name, box):
    y, z = sum(box[2:4]) / 2, sum(box[4:]) / 2
    radius = box[3] - box[2] + box[5] - box[4]
    sides = [((0, box[2], 0), (0, -1, 0)), ((0, box[3], 0), (0, 1, 0))]
    sides += [((0, 0, box[4]), (0, 0, -1)), ((0, 0, box[5]), (0, 0, 1))]
    return {
        "cylinder": {"start": [box[0], y, z], "end": [box[1], y, z], "radius": radius},
        "planes": [{"point": [*point], "normal": [*normal]} for point, normal in sides],
    }


def _hull(draw, trial):
    trial.ship["hull"] = draw(trial, "hull", trial.ship["hull"]["box"])


def _appendage(draw, trial):
    box = trial.hull.part(0.5, 0.502, -0.01, 0.01, 0.99, 1.02)
    trial.add("appendage", {"name": "bollard", **draw(trial, "bollard", box)})


def _compartment(draw, trial):
    add_room(trial, "locker", **draw(trial, "locker", locker(trial)))


def _equipment(draw, trial):
    box = locker(trial, 1)
    motor = {"name": "motor", **draw(trial, "motor", [box[0], box[0] + 0.1, *box[2:]])}
    add_room(trial, "motor room", box=box, equipment=[motor])


def _compartment_file(draw, trial):
    holding = {"use": "tank", "permeability": 0.98, "capacity_factor": 0.9, "void_depth": 0.5}
    holding |= {"contents": "paint", "justified": REASON}
    trial.add("fluid", {"name": "paint", "density": 1.2, "kind": "cargo"})
    trial.add("compartment_file", draw(trial, "bin", locker(trial, 2)) | holding)
    for room in trial.rooms:
        room["without"] = [*room.get("without", []), "bin"]


def _is_a_plain_box(trial):
    return trial.ship["hull"].keys() == {"box"}


for _host, _fits, _ways in (
    (
        _hull,
        _is_a_plain_box,
        (as_mesh, as_sheet, as_offsets, as_section, as_cut_box, as_cut_cylinder),
    ),
    (
        _appendage,
        any_ship,
        (as_mesh, as_sheet, as_offsets, as_section, as_cut_box, as_cut_cylinder),
    ),
    (
        _compartment,
        any_ship,
        (as_mesh, as_sheet, as_offsets, as_section, as_cut_box, as_cut_cylinder),
    ),
    (
        _equipment,
        any_ship,
        (as_mesh, as_sheet, as_offsets, as_section, as_cut_box, as_cut_cylinder),
    ),
    (_compartment_file, is_intact, (as_mesh, as_sheet)),
):
    for _draw in _ways:
        _name = f"{_host.__name__[1:]} {_draw.__name__}".replace("_", " ")
        RESTATEMENTS.append(Change(_name, partial(_host, _draw), _fits))


# The hull and what stands on it


@restatement()
def defaults_spelt_out(trial):
    trial.ship |= {"format": 1, "name": "Candour", "water_density": SEA, "local_density": SEA}
    trial.ship |= {"placeholder": False, "shell_factor": 1.0, "keel": 0.0}
    trial.ship["hull"] |= {"open_boat": False, "accept_deck": False}
    trial.loading["lightship"] = True


@restatement()
def frames_and_walls(trial):
    hull = trial.hull
    trial.ship["frames"] = [[0, 0.0], [100, hull.length]]
    slope = {"name": "slope", "point": hull.point(0, 0.4, 0), "normal": [0, 1, -1]}
    flat = [{"name": "midships", "x": "#50"}, {"name": "side", "y": 1}, {"name": "flat", "z": 1}]
    trial.add("wall", *flat, slope)


@restatement()
def what_a_master_reads(trial):
    hull = trial.hull
    trial.add("draught_mark", {"name": "aft", "x": 1.0, "y": hull.breadth / 2, "z": 0.0})
    trial.ship |= {"keel_thickness": 0.02, "masthead": hull.point(0.5, 0, 2)}
    trial.ship["propeller"] = {"centre": hull.point(0, 0, 0.15), "diameter": 0.2 * hull.depth}


@restatement()
def mast_and_recess(trial):
    hull = trial.hull
    mast = {"name": "mast", "box": hull.part(0.5, 0.502, 0.01, 0.02, 0.99, 1.2), "pair": True}
    mast |= {"buoyant": False, "shape_coefficient": 1.0}
    step = {"name": "step", "box": hull.part(0.6, 0.602, -0.6, 0.6, 0.99, 1.01)}
    recess = {"name": "recess", "box": hull.part(0.4, 0.402, -0.01, 0.01, 0.99, 1.1)}
    trial.add("appendage", mast, step | {"follows_shell": True}, recess | {"deduct": True})


@restatement()
def well_on_deck(trial):
    box = trial.hull.part(0.45, 0.55, -0.1, 0.1, 1.0, 1.1)
    trial.add("well", {"name": "well", "box": box, "bulwark": 0.1})


@restatement()
def signboards(trial):
    x, _, z = trial.hull.point(0.5, 0, 1.1)
    board = {"name": "signboard", "area": 0.5, "x": x, "z": z}
    trial.add("windage", board)
    trial.loading["windage"] = [board | {"name": "banner"}]
    trial.particulars["windage_allowance"] = [0.01, 0.01]


@restatement(lambda trial: "downflooding_angle" not in trial.ship)
def downflooding_by_draught_and_trim(trial):
    draughts = 0.5 * trial.hull.draught, 1.5 * trial.hull.draught
    trial.ship["downflooding_angle"] = [[d, trim, 85] for d in draughts for trim in (-9, 9)]


@restatement()
def lockers_with_doors_and_a_pump(trial):
    first, second = locker(trial, 3), locker(trial, 4)
    second[0] = first[1]
    sizes = {"capacity": 0.005, "void_depth": 0.5, "sounding_pipe": [first[0] + 0.1, 0]}
    add_room(trial, "first", box=first, airtight=False, **sizes)
    add_room(trial, "second", box=second, capacity_factor=0.9)
    way = {"position": [first[1], 0, first[4]], "connects": ["first", "second"], "kind": "internal"}
    door = {"name": "door", "area": 0.01, "discharge": 0.6, "height": 0.1, "closed": True}
    valve = {"name": "valve", "area": 0.01, "closed": True, "sluice_valve": True}
    pipe = {"name": "pipe", "duct": True, "diameter": 0.05, "length": 0.1, "losses": 1.5}
    panel = {"name": "panel", "area": 0.01, "collapse_head": 2.0, "pair": False}
    trial.add("opening", door | way, pipe | way, panel | way, valve | way)
    trial.add("pump", {"name": "bilge pump", "source": "first", "target": "sea", "rate": 5})
    hole = {"compartment": "first", "position": first[::2], "area": 0.01}
    actions = [{"open": "door"}, {"close": "door"}, {"plug": "first"}, {"start": "bilge pump"}]
    actions += [{"stop": "bilge pump"}, {"flood": "second", "rate": 1}]
    leak = {"name": "leak", "breaches": [hole | {"discharge": 0.6, "height": 0.1}]}
    leak["actions"] = [{"time": time, **action} for time, action in enumerate(actions)]
    soaked = {"name": "soaked", "full": ["first"]}
    soaked["sealed"] = [{"compartment": "second", "fill": 0.5}]
    holed = {"name": "holed", "compartments": ["first"], "extent": first}
    trial.add("damage", leak, soaked, holed, {"name": "boxed", "box": first})


@restatement()
def pair_of_lockers(trial):
    box = locker(trial, 5)
    add_room(trial, "shelf", box=[*box[:2], 0.1, 0.3, *box[4:]], pair=True)


@restatement()
def valve_controls(trial):
    add_room(trial, "valve room", box=locker(trial, 6))
    point = {"name": "valves", "kind": "control", "points": [trial.hull.point(0.5, 0.1, 1.3)]}
    trial.add("critical_point", point | {"serves": ["valve room"], "pair": True})


# Loadings


def _tanks_by_each_measure(trial, first):
    """Add four tiny tanks, and return entries that put a few litres in each."""
    amounts = {"fill": 0.5, "mass": 0.002, "volume": 0.002, "sounding": 0.1}
    fluid = f"oil {first}"
    trial.add("fluid", {"name": fluid, "density": 0.9, "kind": "cargo"})
    entries = []
    for number, (key, amount) in enumerate(amounts.items(), first):
        add_room(trial, f"can {number}", box=locker(trial, number), use="tank")
        entries.append({"compartment": f"can {number}", key: amount, "contents": fluid})
    entries[0] |= {"density": 0.9, "free_surface": True, "fsm": "max", "justified": REASON}
    return entries


@restatement()
def oil_cans(trial):
    trial.loading["tanks"] = [*trial.loading.get("tanks", []), *_tanks_by_each_measure(trial, 7)]


@restatement(is_intact)
def sack_of_grain(trial):
    add_room(trial, "grain bin", box=locker(trial, 11), use="cargo", void_depth=0.1)
    sack = {"compartment": "grain bin", "mass": 0.002, "stowage_factor": 1.5, "shifts": False}
    sack |= {"trimmed": True, "justified": REASON}
    trial.loading["bulk"] = [*trial.loading.get("bulk", []), sack]


@restatement(lambda trial: trial.weight("stores"))
def reasons_that_excuse_nothing(trial):
    """Each stands beside a figure that is no kinder than the rule's."""
    add_room(trial, "paint store", box=locker(trial, 12), permeability=1.0, justified=REASON)
    trial.weight("stores").update(group="stores", fsm=0.1, justified=REASON)
    trial.particulars["justified"] = REASON
    if has_subdivision(trial):
        trial.ship["subdivision"]["justified"] = REASON


@restatement(lambda trial: not filled_tanks(trial))
def not_in_ballast(trial):
    trial.loading["in_ballast"] = False


@restatement(lambda trial: trial.weight("stores") and not hanging_load(trial))
def bucket_on_a_davit(trial):
    hook, foot = trial.hull.point(0.5, 0, 1.2), trial.hull.point(0.49, 0, 1)
    bucket = {"name": "bucket", "mass": 0.01, "hangs_from": hook, "carried_at": foot}
    trial.loading["weights"].append(bucket)


def _in_strips(trial, weight, name, **choice):
    aft, fore = weight.pop("extent")
    trial.files[name] = f"x from,x to,load\n{aft},{fore},{weight['mass']}\n"
    weight.update(distribution=name, columns={"load": "mass"}, **choice)


def _has_her_weights(trial):
    has_no_list = "weights_file" not in trial.loading  # which a second one would replace
    return has_no_list and "lightship" in trial.ship and "extent" in (trial.weight("stores") or {})


@restatement(_has_her_weights)
def weights_in_strips(trial):
    _in_strips(trial, trial.ship["lightship"], "steel.csv")
    _in_strips(trial, trial.weight("stores"), "stores.csv")


def _listed(trial, weight, name):
    row = ",".join(map(str, [weight["mass"], *weight["cog"], *weight["extent"]]))
    trial.files[f"{name}.csv"] = f"name,load,x,y,z,x from,x to\n{name},{row}\n"
    return {"weights_file": f"{name}.csv", "columns": {"load": "mass"}}


@restatement(_has_her_weights)
def weights_in_lists(trial):
    trial.ship["lightship"] = _listed(trial, trial.ship["lightship"], "steel")
    trial.loading.update(_listed(trial, trial.weight("stores"), "stores"))
    trial.loading["weights"].remove(trial.weight("stores"))


@restatement(_has_her_weights)
def lists_with_their_rows_stated(trial):
    lightship, stores, cargo = (
        trial.ship["lightship"],
        trial.weight("stores"),
        trial.weight("cargo"),
    )

    def stated(weight, x=None):
        total = {"mass": weight["mass"], "cog": [x or weight["cog"][0], *weight["cog"][1:]]}
        return {"rows": "2-", "skip_rows": "9", "deduct_rows": "none", "weights_total": total}

    weights_in_lists(trial)
    trial.ship["lightship"].update(stated(lightship))
    trial.loading.update(stated(stores))
    _in_strips(trial, cargo, "cargo.csv", **stated(cargo, sum(cargo["extent"]) / 2))
    strips = stated(lightship, sum(lightship["extent"]) / 2) | {"columns": {"load": "mass"}}
    _in_strips(trial, lightship, "frames.csv")
    trial.ship["lightship"].update(distribution="frames.csv", strips=strips)


@restatement(_has_her_weights)
def stores_from_an_unconfirmed_list(trial):
    trial.weight("stores")["unconfirmed"] = "stores.csv"


@restatement(_has_her_weights)
def sheets_of_plain_lists(trial):
    """A CSV file has no sheets, so this may be refused."""
    _in_strips(trial, trial.weight("cargo"), "cargo.csv", sheet="cargo")
    weights_in_lists(trial)
    trial.ship["lightship"]["sheet"] = trial.loading["sheet"] = "weights"
    trial.ship["lightship"].update(distribution="cargo.csv", strips={"sheet": "strips"})


@restatement(runs("check"))
def loading_with_her_own_rules(trial):
    trial.loading["rules"] = trial.particulars.pop("rules")
    trial.loading.setdefault("icing", False)


@restatement(lambda trial: trial.weight("stores"))
def voyage_without_the_pilot(trial):
    pilot = {"name": "pilot", "mass": 0.1, "cog": trial.hull.point(0.5, 0, 1)}
    voyage = trial.loading
    trial.ship["loading"].insert(0, voyage | {"name": "with pilot", "weights": [pilot]})
    trial.ship["loading"][0]["weights"] += voyage.pop("weights")
    voyage.update(extends="with pilot", without=["pilot"])
    if trial.command[0] in ("check", "wind", "strength"):
        trial.command += ["--loading", voyage["name"]]


# Particulars, and the tables of other commands


@restatement()
def papers(trial):
    trial.particulars.update(
        {"imo_number": "9074729", "flag": "Norway", "port_of_registry": "Bergen"},
        **{"call_sign": "LAXX", "class": "None", "builder": "A yard", "keel_laid": 2025},
        length_overall=trial.hull.length,
        moulded_depth=trial.hull.depth,
        lightship_source="inclined",
    )


@restatement(_has_her_weights)
def lightship_in_the_particulars(trial):
    trial.particulars["lightship"] = trial.ship["lightship"]["mass"]
    lightship_among_the_weights(trial)


@restatement(_has_her_weights)
def weights_a_little_shorter(trial):
    for weight in (trial.ship["lightship"], trial.weight("stores")):
        weight["extent"] = [0.01, trial.hull.length - 0.01]


@restatement()
def particulars_spelt_out(trial):
    plain = {"bilge_keel_area": 0, "sharp_bilge": False, "column_stabilised": False}
    plain |= {"tanker": False, "wave_height": 4}
    plain |= {"speed_knots": 8, "bulwark_top": trial.hull.depth + 1, "survival_craft_moment": 0}
    plain |= {"passengers": 0}
    trial.ship["particulars"] = plain | trial.particulars


@restatement(states("rules"))
def damage_rules_too(trial):
    trial.particulars["damage_rules"] = ["textbook-damage"]


@restatement(has_subdivision)
def subdivision_spelt_out(trial):
    hull, plan = trial.hull, trial.ship["subdivision"]
    zones = sorted({x for room in trial.rooms for x in room.get("box", [])[:2]})
    plan |= {"zones": zones, "penetrations": [hull.breadth / 2], "decks": [hull.depth]}
    plan |= {"trims": [0.1], "progressive": False, "persons_in_lifeboats": 0}
    for draught in ("deepest", "partial", "light"):
        plan[draught]["trim"] = 0.0


@restatement(is_intact)
def subdivision_as_well(trial):
    kg = 0.5 * trial.hull.depth
    shares = {"deepest": 1.0, "partial": 0.9, "light": 0.75}
    plan = {name: {"draught": trial.hull.draught * part, "kg": kg} for name, part in shares.items()}
    trial.ship["subdivision"] = {"ship_type": "cargo", **plan, "side_and_bottom_damage": True}


@restatement()
def harbour_limits(trial):
    moment = trial.hull.mass * trial.hull.length / 4
    limit = {"x": trial.hull.length / 2, "hog": moment, "sag": moment, "shear": trial.hull.mass}
    limits = trial.ship.setdefault("strength", {"limits": []})["limits"]
    limits.append(limit | {"where": "harbour"})


@restatement()
def booklet(trial):
    trial.files["notes.md"] = "Keep the doors shut.\n"
    trial.ship["booklet"] = {
        **{"chapters": ["loadings"], "revision": "B", "notes_file": "notes.md", "trims": [1]},
        **{"heels": [10, 20, 30], "draught_step": 1, "sounding_step": 1, "cases_in_full": 0},
        "example": trial.loading["name"],
    }


@restatement()
def launching_and_docking(trial):
    """They use her failing loading, which is no reason to leave that out."""
    hull, loading = trial.hull, trial.loading["name"]
    aft, fore = hull.part(0.1, 0.9)[:2]
    ways = {"loading": loading, "slope": 0.06, "keel_height": 1, "water_depth": 20}
    ways |= {"friction": 0.02, "static_friction": 0.03}
    trial.ship["launch"] = ways | {
        **{"cradle_aft": aft, "cradle_fore": fore, "way_length": 1.5 * hull.length},
        **{"way_end_depth": 4, "keel_slope": 0.05, "camber": 0.1, "bow_first": False},
        **{"way_width": 2, "cradle_mass": 20, "cradle_volume": 20, "resistance": 0.2},
        **{"drags": [{"mass": 50, "travel": 100, "friction": 0.4}], "tides": [0.5]},
        **{"stop_within": 400, "max_poppet_load": 2000, "max_pressure": 300},
        **{"max_drop": 0.1, "min_gm": 0.1},
    }
    trial.ship["side_launch"] = ways | {
        **{"way_length": 30, "edge_height": 0.5, "cradle_width": 6, "side": "port"},
        **{"gyradius": 5, "added_mass_sway": 0.4, "added_mass_heave": 1, "added_inertia": 0.25},
        **{"heave_damping": 0.15, "roll_damping": 0.08, "sway_drag": 1},
        **{"basin_width": 100, "max_heel": 40},
    }
    blocks = {"block_aft": aft, "block_fore": fore, "block_slope": 0.0}
    trial.ship["dock"] = {"loading": loading, **blocks, "max_block_load": 500, "min_gm": 0.1}


def _inclining(trial, **keys):
    hull = trial.hull
    readings = {"draughts": [hull.draught / 2] * 2, "draught_marks": [0.0, hull.length]}
    trial.ship["inclining"] = readings | {"pendulums": [3.0], **keys}


@restatement()
def inclining(trial):
    """It finds a far lower lightship, but the file's own is the one that counts."""
    shifts = [{"mass": 10, "distance": 5, "deflections": [0.01 * n]} for n in (1, 2, 3)]
    shifts[-1]["ignore"] = True
    item = {"name": "gear", "mass": 1, "cog": trial.hull.point(0.5, 0, 1)}
    moved = item | {"to": trial.hull.point(0.4, 0, 1)}
    survey = {"add": [item], "remove": [item], "move": [moved]}
    survey["tanks"] = _tanks_by_each_measure(trial, 13)
    _inclining(trial, marks=False, water_density=SEA, heel=0.0, shifts=shifts, **survey)


@restatement()
def inclining_from_a_sheet(trial):
    """A CSV file has no sheets, so this may be refused."""
    trial.files["shifts.csv"] = "load,distance,deflection 1\n10,5,0.01\n10,5,0.02\n"
    _inclining(trial, shifts_file="shifts.csv", sheet="shifts", columns={"load": "mass"})
    trial.ship["inclining"].update(rows="2-3", skip_rows="9")


@restatement(lambda trial: named(trial.ship["opening"], "high vent"))
def more_vents(trial):
    vent = named(trial.ship["opening"], "high vent")
    trial.add("opening", vent | {"name": "funnel", "position": trial.hull.point(0.2, 0, 1.6)})
