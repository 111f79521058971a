"""Figures that are wild, kind or unread, and the verdicts that they must reach."""

from dataclasses import fields, replace
from inspect import get_annotations
from typing import Annotated, get_args, get_origin

import pytest

from metacentre import hydro
from metacentre.geometry import MetacentreError, MetacentreWarning, Solid
from metacentre.geometry.cutting.booleans import difference
from metacentre.hydro.judging.figures import figure_omissions
from metacentre.hydro.judging.unread_figures import READERS
from metacentre.hydro.rules.loader import load_rules
from metacentre.models import Definition, Loading, Ship, Weight
from metacentre.models.afloat.liquids import in_other_water
from metacentre.models.particulars import Particulars
from metacentre.models.shipfile import schema, values
from metacentre.viewer import booklet

from support.files import pdf_text
from support.ships import example

pytestmark = pytest.mark.filterwarnings("ignore::metacentre.geometry.MetacentreWarning")

SOUND = {
    "hull": "{ box = [0, 100, -10, 10, 0, 10] }",
    "lightship": "{ mass = 8000, cog = [50, 0, 6] }",
    "opening": '[{ name = "vent", position = [50, 9, 12] }]',
    "compartment": """[
        { name = "tank", box = [45, 55, -10, 10, 0, 4], permeability = 1.0 },
        { name = "hold", box = [55, 65, -10, 10, 0, 10] },
    ]""",
    "loading": '[{ name = "a" }]',
}
PLAN = 'ship_type = "cargo", deepest = { draught = 5, kg = 6 }, light = { draught = 3, kg = 6 }'
WAYS = "slope = 0.06, keel_height = 0.8, way_length = 240, way_end_depth = 7, friction = 0.03"


def box(**keys):
    lines = (f"{key} = {value}" for key, value in (SOUND | keys).items())
    return Definition("\n".join(["format = 1", *lines])).build()


def table(keys):
    return f"{{ {keys} }}"


def one(keys):
    return f'[{{ name = "a", {keys} }}]'


def weighing(keys):
    return one(f"weights = {one(f'mass = 100, {keys}')}")


def half_full(keys):
    return one(f'tanks = [{{ compartment = "tank", fill = 0.5, {keys} }}]')


def codes(result):
    return [given.code for given in result.omissions if given.code.startswith("figure.")]


def named_in(ship):
    cases, loadings = ship.damage_cases.values(), [ship.loading()]
    return figure_omissions(ship, loadings, cases=cases, plan=ship.subdivision)


def test_a_sound_box_is_complete():
    assert hydro.check(box()).complete


@pytest.mark.parametrize("name", ["ferry", "tanker", "tug", "trawler", "semi-submersible"])
def test_the_examples_have_no_doubtful_figure(name):
    ship = example(name)
    loadings, cases = list(ship.loadings.values()), ship.damage_cases.values()
    rules = [load_rules("imo-general")]
    assert figure_omissions(ship, loadings, rules, cases=cases, plan=ship.subdivision) == []


# For each key that is a place: the keys of a ship in which it is far off.
FAR_OFF = {
    "Shape.box": {"appendage": one("box = [80, 100000, -10, 10, 9, 12]")},
    "Shape.section": {
        "appendage": one("section = [[0, 9], [5, 9], [0, 12000]], along = [0, 9], buoyant = false")
    },
    "Shape.along": {"appendage": one("section = [[0, 9], [5, 9], [0, 12]], along = [0, 9000]")},
    "CylinderTable.start": {
        "appendage": one("cylinder = { start = [50, 0, 15000], end = [50, 0, 9], radius = 1 }")
    },
    "CylinderTable.end": {
        "appendage": one("cylinder = { start = [50, 0, 9], end = [50, 0, 15000], radius = 1 }")
    },
    "WellTable.box": {"well": one("box = [20000, 40000, -9, 9, 10, 11]")},
    "Holding.permeability": {
        "compartment": one("box = [0, 9, -9, 9, 0, 9], permeability = [[0, 0.95], [1500, 1]]")
    },
    "CompartmentTable.sounding_pipe": {
        "compartment": one("box = [0, 9, -9, 9, 0, 9], sounding_pipe = [5000, 0]")
    },
    "OpeningTable.position": {"opening": one("position = [50, 9, 33.8]")},
    "CriticalPointTable.points": {
        "critical_point": one('kind = "control", points = [[50, 0, 9000]]')
    },
    "Spread.extent": {"loading": weighing("cog = [90, 0, 7], extent = [20, 160]")},
    "WeightTable.cog": {"loading": weighing("cog = [50, 0, -14]")},
    "WeightTable.hangs_from": {"loading": weighing("hangs_from = [50, 0, 25000]")},
    "WeightTable.carried_at": {
        "loading": weighing("hangs_from = [50, 0, 25], carried_at = [164, 0, 10]")
    },
    "WindageTable.x": {"windage": one("area = 50, x = 50000, z = 12")},
    "WindageTable.z": {"loading": one(f"windage = {one('area = 50, x = 50, z = -12')}")},
    "LightshipTable.cog": {"lightship": table("mass = 8000, cog = [50, 0, -6]")},
    "DraughtMarkTable.x": {"draught_mark": one("x = 320")},
    "DraughtMarkTable.y": {"draught_mark": one("x = 5, y = 33")},
    "DraughtMarkTable.z": {"draught_mark": one("x = 5, z = -12")},
    "PropellerTable.centre": {"propeller": table("centre = [2, 0, 2000], diameter = 3")},
    "BreachTable.position": {
        "damage": one('breaches = [{ compartment = "hold", position = [60, 0, 900], area = 1 }]')
    },
    "DamageTable.box": {"damage": one("box = [56000, 60000, -10, 10, 0, 10]")},
    "DamageTable.extent": {
        "damage": one('compartments = ["hold"], extent = [184, 197, -10, 10, 0, 10]')
    },
    "ParticularsTable.bulwark_top": {"particulars": table("bulwark_top = 36")},
    "ParticularsTable.keel_line": {"particulars": table("keel_line = [0, 500]")},
    "ParticularsTable.main_bulkheads": {"particulars": table("main_bulkheads = [66, 164]")},
    "ParticularsTable.ro_ro_deck": {"particulars": table("ro_ro_deck = 7000")},
    "LaunchTable.cradle_aft": {"launch": table(f"{WAYS}, cradle_aft = -50, cradle_fore = 90")},
    "LaunchTable.cradle_fore": {"launch": table(f"{WAYS}, cradle_aft = 5, cradle_fore = 295")},
    "DockTable.block_aft": {"dock": table("block_aft = -50")},
    "DockTable.block_fore": {"dock": table("block_fore = 295")},
    "SubdivisionTable.zones": {"subdivision": table(f"{PLAN}, zones = [0, 164, 328]")},
    "SubdivisionTable.decks": {"subdivision": table(f"{PLAN}, decks = [4000]")},
    "StrengthLimitTable.x": {"strength": table("limits = [{ x = 164, hog = 1e5 }]")},
    "ShipTable.aft_perpendicular": {"aft_perpendicular": -3000},
    "ShipTable.fore_perpendicular": {"fore_perpendicular": 328},
    "ShipTable.bulkhead_deck": {"bulkhead_deck": 23},
    "ShipTable.deck_edge": {"deck_edge": "[[0, 33, 33], [328, 33, 33]]"},
    "ShipTable.keel": {"keel": -12},
    "ShipTable.masthead": {"masthead": "[15, 0, 25000]"},
}
SHIFTS = """[
    { mass = 20, distance = 8, deflections = [0.02] },
    { mass = 20, distance = -16, deflections = [-0.02] },
]"""
INCLINING = f"draughts = [4, 4], pendulums = [5], shifts = {SHIFTS}"
FAR_OFF |= {
    key: {"inclining": table(f"{INCLINING}, {keys}")}
    for key, keys in {
        "ItemTable.cog": "add = [{ mass = 5, cog = [50, 0, 9000] }]",
        "MoveTable.to": "move = [{ mass = 5, cog = [50, 0, 9], to = [50, 0, 9000] }]",
        "IncliningTable.draught_marks": "draught_marks = [5000, 95000]",
    }.items()
}
# These only cut a shape, and may do so from anywhere. A shape of which nothing is left is refused.
CUTTING = {"WallTable.x", "WallTable.y", "WallTable.z", "WallTable.point", "PlaneTable.point"}
CHECKING = {"TotalTable.cog"}  # it places nothing, and a list that differs from it is refused


def is_a_place(annotation):
    kinds = ("X", "Y", "Z", "Point", "PlanPoint", "SectionPoint", "Length", "Box", "Permeability")
    marks = [getattr(values, kind).__metadata__[-1] for kind in kinds]
    if get_origin(annotation) is Annotated:
        is_marked = any(part is mark for part in annotation.__metadata__ for mark in marks)
        return is_marked or is_a_place(get_args(annotation)[0])
    return any(map(is_a_place, get_args(annotation)))


def test_every_key_that_is_a_place_is_tried_far_off():
    classes = [kind for kind in vars(schema).values() if isinstance(kind, type)]
    tables = [kind for kind in classes if issubclass(kind, values.Table)]
    places = {
        f"{kind.__name__}.{key}"
        for kind in tables
        for key, annotation in get_annotations(kind).items()
        if is_a_place(annotation)
    }
    assert places == {*FAR_OFF, *CUTTING, *CHECKING}


@pytest.mark.parametrize("key", FAR_OFF)
def test_a_place_far_off_is_named_or_refused(key):
    jobs = {"launch": hydro.launch, "dock": hydro.dock, "inclining": hydro.incline}
    try:
        ship = box(**FAR_OFF[key])
        for name in jobs.keys() & FAR_OFF[key].keys():
            jobs[name](ship)
    except MetacentreError as error:
        assert any(word in str(error) for word in ("hull", "far from", "its place")), error
    else:
        assert named_in(ship)


@pytest.mark.parametrize(
    "keys",
    [
        {"particulars": table("summer_draught = 16.4")},
        {"particulars": table('rule_length = 96000, justified = "No reason cures it."')},
        {"downflooding_angle": "[[3000, 52], [5000, 38]]"},
        {"opening": one('position = [50, 9, 12], connects = ["sea", "hold"], diameter = 800')},
        {"opening": one("position = [50, 9, 12], collapse_head = 2500")},
        {"loading": one("inputs = { tow_z = 6300 }")},
    ],
)
def test_a_size_in_the_wrong_unit_is_named(keys):
    assert named_in(box(**keys))


def test_a_crane_and_a_mast_may_stand_well_off():
    weights = """[
        { name = "load", mass = 50, hangs_from = [140, 45, 60] },
        { name = "boom", mass = 20, cog = [120, 25, 35] },
        { name = "radar", mass = 1, cog = [20, 0, 55] },
    ]"""
    assert named_in(box(loading=one(f"weights = {weights}"), masthead="[20, 0, 60]")) == []


@pytest.mark.parametrize("shift", [(0, 0, 0), (-500, 40, -30)])
def test_a_ship_built_in_python_is_checked_wherever_her_origin_lies(shift):
    ship = Ship.from_hull(Solid.box([0, 100, -10, 10, 0, 10]).translated(shift))
    x, y, z = shift
    for height, expected in ((6, []), (-6, ["figure.weight-off-ship"])):
        loading = Loading("a", [Weight("ship", 8000, (x + 50, y, z + height))])
        assert codes(hydro.check(ship, loading)) == expected


VERDICTS = {
    "check": hydro.check,
    "wind": lambda ship: hydro.wind_check(ship, azimuths=[0]),
    "damage": lambda ship: hydro.damage(ship, flood="hold", rules="marpol-28"),
    "survey": lambda ship: hydro.survey(ship, adjacent=1, rules="marpol-28", cores=1),
    "generated": lambda ship: hydro.survey(ship, generate="marpol-28", cores=1),
    "index": lambda ship: hydro.subdivision(
        ship, box(subdivision=table(PLAN)).subdivision, cores=1
    ),
    "limits": lambda ship: hydro.limiting_kg(ship, [4.0], cores=1),
    "strength": hydro.strength,
    "assess": lambda ship: hydro.assess(ship, "a", cores=1),
}


@pytest.mark.parametrize("verdict", VERDICTS)
def test_every_verdict_names_the_figures_of_the_ship_and_of_the_loading(verdict):
    ship = box(shell_factor=1.1, loading=weighing("cog = [50, 0, -14]"))
    assert codes(VERDICTS[verdict](ship)) == ["figure.kind", "figure.weight-off-ship"]


def test_a_stated_free_surface_is_held_against_the_real_one():
    real = 1.025 * 10 * 20**3 / 12
    (omission,) = hydro.check(box(loading=half_full("fsm = 3000"))).omissions
    assert dict(omission.facts) == {"tank": "tank", "stated": 3000, "due": pytest.approx(real)}
    for fsm in (real, 2 * real, '"max"', '"actual"'):
        assert hydro.check(box(loading=half_full(f"fsm = {fsm}"))).complete


def test_a_full_consumable_cannot_escape_the_rule_by_a_small_moment():
    fluid = one('density = 0.9, kind = "consumable"')
    tanks = '[{ compartment = "tank", fill = 1.0, contents = "a", fsm = 1 }]'
    ship = box(fluid=fluid, loading=one(f"tanks = {tanks}"))
    assert codes(hydro.check(ship)) == ["figure.free-surface"]


@pytest.mark.parametrize(
    ("keys", "particulars"),
    [
        ({"shell_factor": 1.05}, ""),
        ({"water_density": 1.25}, ""),
        ({"keel": 1.5}, ""),
        ({"deck_edge": "[[0, 4, 10], [100, 4, 10]]"}, ""),
        ({"downflooding_angle": 180}, ""),
        ({"fore_perpendicular": 50}, ""),
        ({}, "rule_length = 79,"),
        ({}, "moulded_breadth = 15,"),
        ({}, "moulded_depth = 12,"),
        ({}, "keel_line = [0, 2],"),
        ({}, "passengers = 10, persons = 5,"),
        ({}, "passengers = 0, persons = 500, ship_type = 'passenger',"),
        ({}, "passengers = 800, crowding_moment = 200,"),
        ({}, "bilge_keel_area = 387,"),
        ({}, "column_stabilised = true,"),
        ({"loading": one("inputs = { wind_pressure = 100 }")}, ""),
    ],
)
def test_a_kind_figure_of_the_ship_needs_a_reason(keys, particulars):
    assert len(named_in(box(**keys, particulars=table(f"{particulars} flag = 'x'")))) == 1
    justified = box(**keys, particulars=table(f"{particulars} justified = 'See letter_12.'"))
    with pytest.warns(MetacentreWarning, match="See letter_12."):
        assert named_in(justified) == []


def test_true_figures_need_no_reason():
    stated = "rule_length = 96, moulded_breadth = 20, moulded_depth = 10, keel_line = [0, 0]"
    particulars = table(f"{stated}, sharp_bilge = true, passengers = 800, crowding_moment = 540")
    assert named_in(box(keel=0, deck_edge=10, shell_factor=1.005, particulars=particulars)) == []


def test_a_round_bilge_is_not_sharp():
    hull = table("cylinder = { start = [0, 0, 8], end = [100, 0, 8], radius = 8 }")
    ship = box(hull=hull, compartment="[]", particulars=table("sharp_bilge = true"))
    assert [given.code for given in named_in(ship)] == ["figure.no-sharp-bilge"]


def test_a_reason_is_not_inherited_by_a_tank_that_is_stated_anew():
    loadings = """[
        { name = "a", tanks = [{ compartment = "tank", fill = 0.5, fsm = 0, justified = "Ice." }] },
        { name = "b", extends = "a", tanks = [{ compartment = "tank", fill = 0.4, fsm = 0 }] },
    ]"""
    ship = box(loading=loadings)
    assert (hydro.check(ship, "a").complete, hydro.check(ship, "b").complete) == (True, False)


@pytest.mark.slow
def test_the_booklet_prints_each_reason_in_spite_of_a_wild_summer_draught(tmp_path):
    ship = box(
        compartment="""[
            { name = "tank", box = [45, 55, -10, 10, 0, 4] },
            { name = "hold", box = [55, 65, -10, 10, 0, 10], justified = "See report_7." },
        ]""",
        loading=half_full('fsm = 0, justified = "It is set `solid`."'),
        particulars=table("summer_draught = 5000, bilge_keel_area = 20"),
    )
    booklet(ship, tmp_path / "booklet.pdf", cores=1)
    front, assumptions = pdf_text(tmp_path / "booklet.pdf").rsplit("Assumptions", 1)
    assert "a summer draught of 5000 m" in front
    for words in ("See report_7.", "It is set `solid`.", "bilge_keel_area"):
        assert words in assumptions


def test_every_particular_says_what_reads_it():
    assert set(READERS) == {field.name for field in fields(Particulars)}


@pytest.mark.parametrize("key", [key for key, reader in READERS.items() if reader])
def test_the_set_that_is_given_as_a_cure_reads_the_particular(key):
    reader = READERS[key]
    rules = load_rules(reader.example)
    is_measured = any(map(rules.asks_for, reader.measures)) or (key == "ro_ro_deck")
    assert key in rules.inputs or is_measured or {*rules.extents} & {*reader.regulations}


def test_passengers_need_a_rule_in_the_verdict_or_in_the_file():
    ship = box(particulars=table("passengers = 149, speed_knots = 12"))
    assert codes(hydro.check(ship)) == ["figure.passengers-unread"]
    assert codes(hydro.check(ship, rules="imo-passenger")) == []
    named = replace(ship, particulars=replace(ship.particulars, rules=["imo-passenger"]))
    assert codes(hydro.check(named, rules="imo-general")) == []
    assert codes(hydro.check(box(particulars=table("passengers = 12")))) == []


def test_an_input_that_no_set_takes_is_named():
    ship = box(loading=one("inputs = { grain_moment = 9000, stowage_factor = 1.3 }"))
    assert codes(hydro.check(ship)) == ["figure.inputs-unread"]
    assert codes(hydro.check(ship, rules="grain")) == []


@pytest.mark.parametrize("key", ["tanker = true", "wave_height = 2", "damaged_compartments = 2"])
def test_what_asks_for_damage_rules_is_named_in_the_assessment_and_not_by_check(key):
    ship = box(particulars=table(key))
    assert hydro.check(ship).complete
    assert codes(hydro.assess(ship, "a", cores=1)) == ["figure.unread"]


def test_a_figure_that_only_serves_a_rule_is_a_warning():
    verdict = hydro.assess(box(particulars=table("bilge_keel_area = 20")), "a", cores=1)
    assert verdict.complete
    assert [given.code for given in verdict.notices] == ["figure.idle"]


@pytest.mark.slow
def test_a_summer_draught_in_millimetres_does_not_stop_the_assessment():
    verdict = hydro.assess(box(particulars=table("summer_draught = 5000")), cores=1)
    assert codes(verdict) == ["figure.summer-draught"]


@pytest.mark.parametrize(("overload", "passes"), [(0.0, True), (5.0, False)])
def test_a_ship_at_her_marks_at_sea_is_within_them_in_fresh_water(overload, passes):
    ship = example("tanker")
    loading = ship.loading()
    more = replace(loading, weights=[*loading.weights, Weight("more", overload, (55, 0, 5))])
    ship = replace(ship, loadings={more.name: more})
    assert hydro.check(ship).passed == hydro.check(in_other_water(ship, 1.0)).passed == passes


LINER = table(
    'rules = ["imo-passenger"], passengers = 200, crowding_moment = 400, speed_knots = 12'
)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ('rules = ["imo-general", "imo-weather"]', ["figure.rules-left-out"]),
        ('rules = ["imo-passenger"]', []),
        ("inputs = { crowding_moment = 200 }", ["figure.under-ship"]),
        ("inputs = { crowding_moment = 200, passengers = 100 }", []),
        ("inputs = { speed_knots = 5 }", ["figure.under-ship"]),
    ],
)
def test_a_loading_does_not_slip_out_of_what_the_ship_states(keys, expected):
    assert codes(hydro.check(box(particulars=LINER, loading=one(keys)))) == expected


@pytest.mark.parametrize("density", [0.1025, 10.25])
def test_a_density_with_a_slipped_decimal_is_named(density):
    ship = box(loading=half_full(f"density = {density}"))
    assert [given.code for given in named_in(ship)] == ["figure.density"]


def test_a_stowage_factor_in_cubic_feet_leaves_the_grain_unjudged():
    judged = hydro.check(box(), rules="grain", inputs={"grain_moment": 900, "stowage_factor": 46})
    assert "rules.stowage-factor-unusual" in [given.code for given in judged.omissions]


@pytest.mark.parametrize(("length", "expected"), [(8, []), (30, ["figure.deck-edge"])])
def test_a_stated_deck_edge_may_bridge_a_short_well_only(length, expected):
    well = Solid.box([20, 20 + length, -11, 11, 8, 11])
    ship = Ship.from_hull(difference(Solid.box([0, 100, -10, 10, 0, 10]), well))
    stated = replace(ship, stated_deck_edge=10.0)
    assert [given.code for given in figure_omissions(stated, [])] == expected


def test_a_blank_reason_is_refused():
    with pytest.raises(MetacentreError, match="justified"):
        box(loading=half_full('fsm = 0, justified = " "'))


VENT = '{ name = "vent", position = [50, 9, 12] }'
DOOR = '{ name = "door", position = [55, 0, 1], kind = "internal" }'


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"downflooding_angle": 35}, "verdict.downflooding-of-intact-ship"),
        ({"opening": f"[{VENT}, {DOOR}]"}, "verdict.openings-join-nothing"),
    ],
)
def test_a_damaged_ship_needs_her_openings_in_full(keys, code):
    def left_open(ship):
        damaged = hydro.damage(ship, flood="hold", rules="marpol-28")
        return [given.code for given in damaged.omissions]

    assert code in left_open(box(**keys))
    assert code not in left_open(box())


def test_an_empty_tank_s_greatest_free_surface_is_not_shrunk_by_its_permeability():
    rooms = one("box = [45, 55, -10, 10, 0, 4], permeability = 0.2")
    loading = one('tanks = [{ compartment = "a", fill = 0, fsm = "max" }]')
    found = named_in(box(compartment=rooms, loading=loading))
    assert [given.code for given in found] == ["figure.capacity"]
