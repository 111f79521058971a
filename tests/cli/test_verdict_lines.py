"""Every command that judges gives the same three verdicts."""

import pytest

from metacentre.hydro import check, damage
from metacentre.models import Loading
from metacentre.viewer.plots.gz import draw_check, draw_damage
from metacentre.viewer.style import new_figure

from support.ships import BOX_FILE, BREACHED_HOLD, LAUNCH, SAMPLES, SIDE_ROOM, SUBDIVIDED

VENT = '[[opening]]\nname = "vent"\nposition = [10, 5, 14]\n'
WELL = '[[well]]\nname = "well"\nbox = [40, 60, -10, 10, 10, 11]\n'


def verdict_line(text):
    (line,) = (line for line in text.splitlines() if line.startswith("  Verdict "))
    return line.removeprefix("  Verdict").strip()


@pytest.mark.parametrize(
    "command",
    [
        "check",
        "limit-kg --draughts 5",
        "damage --rules marpol-28",
        "survey --rules marpol-28",
        "wind --azimuths 0",
        "deck-water",
        "launch",
        "dock",
        "subdivision",
    ],
)
def test_a_pass_that_is_not_complete(run, box_file, command):
    name, *options = command.split()
    is_index = name == "subdivision"
    path = box_file(base=SUBDIVIDED) if is_index else box_file(BREACHED_HOLD + WELL + LAUNCH)
    assert verdict_line(run(name, path, *options).out) == "passed, but not complete"
    found = run(name, path, *options, "--json", "--strict", code=1).json
    assert (found["passed"], found["complete"]) == (True, False)
    assert found["not_judged"] and all(isinstance(one, str) for one in found["not_judged"])


def test_a_complete_pass_and_a_fail(run, box_file):
    assert verdict_line(run("check", box_file(VENT), "--strict").out) == "pass"
    failing = run("check", box_file(VENT), "--draught", 5, "--kg", 9.1, code=1)
    assert verdict_line(failing.out) == "FAIL"


@pytest.mark.parametrize("name", ["damage", "survey"])
def test_with_no_rules_nothing_is_judged(run, box_file, name):
    path = box_file(BREACHED_HOLD)
    printed = run(name, path).out
    assert verdict_line(printed) == "nothing was judged" and " yes" not in printed
    assert run(name, path, "--json", "--strict", code=1).json["passed"] is None


def test_the_quay_s_commands_and_the_side_launch_say_what_they_leave_open(run):
    boat = SAMPLES / "boat-1.toml"
    assert {"complete", "not_judged"} <= run("small-boat", boat, "--json").json.keys()
    assert run("incline", "trawler", "--json", "--strict").json["complete"]
    assert run("side-launch", "trawler", "--json", "--strict").json["not_judged"] == []


def test_the_deck_and_the_keel_that_were_used_are_given(run, box_file):
    path = box_file(base=BOX_FILE.replace("format = 1", "format = 1\ndeck_edge = 9"))
    found = run("check", path, "--json").json
    assert (found["deck_edge_height"], found["deck_edge_source"]) == (9, "as stated")
    assert (found["keel"], found["keel_source"]) == (0, "found on the hull")


def test_a_curve_to_port_is_drawn_to_the_right_and_upward(box):
    ship, listed = box(SIDE_ROOM.replace("-10, 0,", "0, 10,")), Loading.single(10250, (50, 0.2, 6))
    for draw, result in (
        (draw_check, check(ship, listed)),
        (draw_damage, damage(ship, flood="hold")),
    ):
        with new_figure(8, 5) as figure:
            draw(figure, result)
        axes = figure.axes[0]
        heels, levers = axes.lines[0].get_data()
        assert axes.get_xlabel() == "Heel to port (°)"
        assert not (axes.xaxis_inverted() or axes.yaxis_inverted())
        assert levers[list(heels).index(30)] > 1
