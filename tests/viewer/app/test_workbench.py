"""The viewer's behaviour, without a browser."""

import math

import pytest
import pyvista as pv

from metacentre import hydro
from metacentre.geometry import Mesh, MetacentreError, Solid
from metacentre.geometry.formats.by_kind import write_mesh
from metacentre.models import load_ship
from metacentre.viewer.app.dropped import gathered
from metacentre.viewer.app.workbench import Workbench
from metacentre.viewer.scenes.stage import Stage

from support.ships import BREACHED_HOLD, LAUNCH, MIDSHIP_ROOM, SUBDIVIDED, opening, room

BOX = Solid.box([0, 100, -10, 10, 0, 10])


@pytest.fixture
def bench(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda source: Workbench(Stage(pv.Plotter(off_screen=True)), str(source), None, {})


def after(workbench, *actions):
    for action in actions:
        workbench.act(*action)
    page = workbench.page()
    assert "itself failed" not in page["error"]
    return page | {"figures": dict(page["figures"]), "keys": [key[0] for key in page["legend"]]}


def test_a_hull_set_by_hand_displaces_what_is_under_water(bench, box_file):
    page = after(bench(box_file()), ("method", "Set by hand"), ("draught", 4), ("heel", 10))
    assert page["figures"]["Displacement"] == "8200.0 t"
    assert page["figures"]["TCB"] == f"{-(20**2) / 48 * math.tan(math.radians(10)):.3f} m"


def test_an_edited_loading_is_saved_beside_the_original(bench, box_file, tmp_path):
    path = box_file(MIDSHIP_ROOM)
    before, workbench = path.read_bytes(), bench(path)
    assert after(workbench, ("y 0", "-0.5"))["figures"]["Heel"] == "8.76° to starboard"
    assert "exists already" in after(workbench, ("save", path.name))["error"]
    assert "without a folder" in after(workbench, ("save", "../out.toml"))["error"]
    assert not after(workbench, ("mode", "Damage"), ("room 0", True), ("save", "new.toml"))["error"]
    saved = load_ship(tmp_path / "new.toml")
    assert saved.loading("design, edited").weights[0].cog == (50, -0.5, 6)
    assert saved.damage_case().compartments == ("hold",)
    assert path.read_bytes() == before


def test_an_error_shows_and_the_next_action_works(bench, box_file):
    workbench = bench(box_file())
    page = after(workbench, ("mass 0", 25000))
    assert page["figures"] == {"Outcome": "sinks"}
    assert "not a number" in after(workbench, ("mass 0", "heavy"))["error"]
    page = after(workbench, ("mass 0", 10250))
    assert (page["error"], page["figures"]["GM"]) == ("", "3.167 m")


def test_an_opening_changes_colour_as_it_goes_under(bench, box_file):
    workbench = bench(
        box_file(MIDSHIP_ROOM + opening("vent", [50, -10, 7], "sea", "hold", "unprotected"))
    )
    # It goes under at atan(2 / 10), which is 11.3°.
    assert "Opening under water" not in after(workbench, ("sweep", "Heel"), ("seek", 11))["keys"]
    assert "Opening under water" in after(workbench, ("seek", 12))["keys"]


def test_a_loss_is_said_in_words(bench, box_file):
    workbench = bench(box_file(room("hold", [10, 90, -10, 10, 0, 10])))
    page = after(workbench, ("mode", "Damage"), ("room 0", True))
    assert page["words"].startswith("The ship sinks")
    assert page["alarming"]


def test_flooding_plays_to_its_end_and_stops(bench, box_file):
    workbench = bench(box_file(BREACHED_HOLD))
    after(workbench, ("mode", "Damage"), ("case", "holed"), ("when", "In time"), ("close", True))
    page = after(workbench, ("play",), ("tick", 100))
    assert float(page["figures"]["Floodwater"].split()[0]) == pytest.approx(2404.3, abs=0.6)
    assert not workbench.is_playing


def test_the_tide_changes_the_launch(bench, box_file):
    path = box_file(LAUNCH)
    page = after(bench(path), ("mode", "Launch"), ("tide", 0.6))
    shown = {c["label"]: c["text"] for c in page["controls"] if c["kind"] == "figure"}
    earlier = 0.6 / math.sin(math.atan(0.06))
    contact = hydro.launch(load_ship(path)).contact_travel - earlier
    assert shown["Meets the water at"] == f"{contact:.3f} m"


@pytest.mark.parametrize(
    ("mode", "words"), [("Damage", "[[compartment]]"), ("Launch", "[launch]"), ("Float", "Held")]
)
def test_a_mode_without_data_says_what_to_add(bench, tmp_path, mode, words):
    write_mesh(BOX, tmp_path / "hull.stl")
    assert words in after(bench(tmp_path / "hull.stl"), ("mode", mode))["words"]


def test_faults_show_before_repair_and_repairs_after(bench, tmp_path):
    faces = BOX.faces.copy()
    faces[0] = faces[0, ::-1]
    write_mesh(Mesh(BOX.vertices, faces[:-2]), tmp_path / "hull.stl")
    workbench = bench(tmp_path / "hull.stl")
    assert "Added" in after(workbench)["keys"]
    assert {"Open edges", "Flipped faces"} <= set(after(workbench, ("state", "As read"))["keys"])
    assert after(workbench, ("import units", "cm"))["figures"]["Length overall"] == "1.0000 m"


def test_a_refused_mesh_opens_with_its_faults_marked(bench, tmp_path):
    write_mesh(Mesh(BOX.vertices, BOX.faces[:6]), tmp_path / "scrap.stl")
    workbench = bench(tmp_path / "scrap.stl")
    page = after(workbench)
    assert page["alarming"]
    assert "Open edges" in page["keys"]
    assert "encloses no solid" in after(workbench, ("mode", "Float"))["error"]


@pytest.mark.parametrize("example", ["catamaran", "jack-up", "trawler"])
def test_every_mode_and_view_of_an_example_draws(bench, example):
    workbench = bench(example)
    for mode in workbench.page()["modes"]:
        page = after(workbench, ("mode", mode), ("view", "Body"))
        assert not page["error"]
        assert page["figures"] or page["words"]


def test_float_takes_an_axis_and_a_wave(bench):
    workbench = bench("barge")
    page = after(workbench, ("sweep", "Heel"), ("axis", "z"), ("seek", 35))
    assert page["figures"]["GZ"] == "-0.9035 m"
    assert "Flotation axis" in page["keys"]
    on_wave = hydro.equilibrium(load_ship("barge"), wave=hydro.Wave(140, 4, 30))
    page = after(workbench, ("sweep", "At rest"), ("wave height", 4), ("wave crest", 30))
    assert page["figures"]["Draught aft"] == f"{on_wave.draught_aft:.3f} m"


def test_a_case_of_the_index_opens_in_the_damage_mode(box):
    found = hydro.subdivision(box(base=SUBDIVIDED), cores=1)
    case = next(case for case in found.cases if case.s == 1 and case.draught == "light")
    ship, loading, opened = found.opened(case.number)
    page = after(Workbench(Stage(pv.Plotter(off_screen=True)), ship, loading, {}, case=opened))
    ticked = [c["label"] for c in page["controls"] if c["kind"] == "check" and c["value"]]
    assert (page["mode"], tuple(ticked), page["figures"]["Displacement"]) == (
        "Damage",
        case.flooded,
        "14760.0 t",
    )


def test_a_dropped_ship_file_takes_only_the_mesh_that_came_with_it(tmp_path):
    text = "format = 1\n[hull]\nfile = 'meshes/hull.stl'"
    (tmp_path / "a.toml").write_text(text)
    write_mesh(BOX, tmp_path / "hull.stl")
    assert load_ship(gathered(tmp_path, ["hull.stl", "a.toml"])).hull.volume == pytest.approx(20000)
    (tmp_path / "b.toml").write_text(text)
    with pytest.raises(MetacentreError, match=r"needs hull\.stl"):
        gathered(tmp_path, ["b.toml"])


def test_a_density_that_was_given_is_saved(box_file, tmp_path):
    workbench = Workbench(
        Stage(pv.Plotter(off_screen=True)), str(box_file()), None, {"density": 1.0}
    )
    after(workbench, ("save", "fresh.toml"))
    assert load_ship(tmp_path / "fresh.toml").water_density == 1.0
