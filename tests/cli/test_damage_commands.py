import csv
from pathlib import Path

import pytest
from pytest import approx

from support.ships import MIDSHIP_ROOM, SIDE_ROOM, WING_SHIP, room

CASE = """
[[damage]]
name = "hole"
breaches = [{ compartment = "hold", position = [50, 0, 0], area = 0.5 }]
"""


def test_flood(run, box_file):
    ship = box_file((MIDSHIP_ROOM + CASE).replace('"hold"', '"=hold"'))
    found = run(
        "flood",
        ship,
        "--case",
        "hole",
        "--duration",
        3600,
        "--json",
        "--csv",
        "a.csv",
        "--plot",
        "a.png",
    ).json
    assert (found["outcome"], found["time_to_flood"]) == ("floats", approx(1556.8, rel=0.005))
    keys = "time floodwater heel trim draught_aft draught_fwd displacement gm gm_solid rooms"
    assert set(found["history"][0]) >= set(keys.split())
    last = list(csv.DictReader(Path("a.csv").read_text().splitlines()))[-1]
    assert float(last["rooms: =hold"]) == approx(2404.32, abs=0.05)
    assert "The levels settle" in run("flood", ship).out


def test_a_failed_criterion_exits_1(run, box_file):
    ship = box_file(SIDE_ROOM)
    found = run(
        "damage",
        ship,
        "--flood",
        "hold",
        "--rules",
        "solas-90",
        "--plot",
        "a.svg",
        "--json",
        code=1,
    ).json
    assert found["passed"] is False
    assert set(found["criteria"][0]) >= {
        "name",
        "clause",
        "required",
        "actual",
        "margin",
        "unit",
        "passed",
    }
    assert found["added_weight"]["heel"] == approx(found["heel"])
    assert run("damage", ship, "--box", "75,76,-11,-9,0,1", "--rules", "marpol", "--json").json[
        "passed"
    ]
    assert "Heel" in run("survey", ship, "--adjacent", 1, "--rules", "solas-90", code=1).out


def test_sealed_rooms_advice_and_lengths(run, box_file):
    ship = box_file(SIDE_ROOM + room("wing", [20, 40, 5, 10, 0, 5]))
    assert run("damage", ship, "--sealed", "hold=0.5", "--json").json["floodwater"] == approx(
        973.75
    )
    assert (
        run("advise", ship, "--flood", "hold", "--json").json["remedies"][0]["compartment"]
        == "wing"
    )
    found = run(
        "floodable-length", ship, "--at", "25,50", "--permeability", 1, "--plot", "a.png", "--json"
    ).json
    assert [point["length"] for point in found["points"]] == approx([22.976, 49.617], abs=5e-4)
    rows = run("permeability", "training-ship", "--plot", "a.png", "--json").json["rows"]
    assert all(0.6 < row["permeability"] < 0.95 for row in rows)


@pytest.mark.parametrize(
    ("more", "line", "message"),
    [
        ("", "damage --flood hold --rules solar", "no rule set"),
        ("", "damage --flood hold --rules marpol --set crew=3", 'no input "crew"'),
        ("", "damage --sealed hold=40", "share from 0 to 1"),
        ("", "damage --sealed hold", "NAME=NUMBER"),
        ("", "damage --box -9,-1,0,1,0,1", "reaches no compartment"),
        ("", "survey", "--adjacent 1"),
        ("", "floodable-length --at 120", "spans x = 0 to 100"),
        (CASE, "flood --duration -5", "above zero"),
        (CASE + "actions = [{ time = 1, close = 'door' }]", "flood", 'no opening "door"'),
        (CASE + "actions = [{ time = 1 }]", "flood", "just one of open, close"),
        (CASE + "actions = [{ time = 1, flood = 'hold' }]", "flood", "`rate`"),
        ("use = 'machinary'", "inspect", 'Did you mean "machinery"'),
        ("equipment = [{ name = 'e', box = [0, 1, 0, 1, 0, 1] }]", "inspect", "outside the room"),
    ],
)
def test_bad_input(run, box_file, more, line, message):
    assert message in run(*line.split(), box_file(MIDSHIP_ROOM + more), code=2).err


def test_subdivision(run, box_file):
    found = run(
        "subdivision", box_file(base=WING_SHIP), "--json", "--csv", "c.csv", "--plot", "c.png"
    ).json
    assert found["attained"] > found["required"] == approx(0.576159, abs=1e-6)
    for draught in ("deepest", "partial", "light"):
        assert sum(case["p"] for case in found["cases"] if case["draught"] == draught) == approx(1)
    assert {"compartments", "r", "v", "s"} <= set(found["cases"][0])
    assert "[subdivision]" in run("subdivision", "barge", code=2).err


def test_survey_generates_the_rules_cases_and_takes_their_inputs(run, box_file):
    rooms = "".join(room(str(n), [25 * n, 25 * n + 25, -10, 10, 0, 10]) for n in range(4))
    words = "--generate", "stockholm", "--set", "wave_height=2", "--json"
    found = run("survey", box_file(rooms), *words, code=1).json
    assert (found["count"], found["complete"], found["rules"]) == (7, False, "Stockholm Agreement")
    assert found["cases"][0]["case"] == found["worst_case"]
    assert {len(case["compartments"]) for case in found["cases"]} == {1, 2}


def test_damage_names_the_way_that_each_room_floods_by(run):
    found = run("damage", "ferry", "--case", "open doors", "--progressive", "--json").json
    ways = {one["compartment"]: one["through"] for one in found["compartments"]}
    assert ways["generator room"] == ["door 52"]
    assert "followed in time" in run("damage", "ferry", "--case", "side").out
