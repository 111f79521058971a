import csv
from pathlib import Path

import pytest
from pytest import approx

from metacentre.viewer.rendering import opengl

from support.files import pdf_text
from support.ships import BOX_FILE, BREACHED_HOLD, LAUNCH, SUBDIVIDED, room

MARKUP = "=1+1 #panic() $x$ *b* _i_ <a>"
TANK = room(MARKUP, [5, 15, -8, 8, 1, 5], 1)


@pytest.mark.parametrize(
    ("command", "options", "keys"),
    [
        ("kn", ["--masses", "8000,10250", "--heels", "10,20"], {"mass", "heel", "kn"}),
        ("limit-kg", ["--draughts", "4,5"], {"draught", "kg", "governing"}),
        ("hydrostatics", [], {"kmt", "tpc", "mct", "cb"}),
        ("deadweight", ["--lightship", 3000, "--summer-draught", 6], {"deadweight", "freeboard"}),
        ("trim-chart", [], {"draught_aft", "draught_fwd", "lcb"}),
        ("sections", [], {"x", "z", "half_breadth", "area", "moment"}),
        ("tanks", ["--bulkhead", "fore"], {"sounding", "volume", "free_surface_moment"}),
    ],
)
def test_a_table_is_printed_written_and_plotted(run, box_file, command, options, keys):
    path = box_file(TANK)
    assert keys <= set(run(command, path, *options, "--json").json["rows"][0])
    assert "Box" in run(command, path, *options, "--csv", "t.csv", "--plot", "t.png").out
    assert Path("t.png").stat().st_size > 10_000
    assert "\n=" not in Path("t.csv").read_text(encoding="utf-8")


def test_check_exits_by_its_verdict(run, box_file):
    found = run("check", box_file(), "--json", "--plot", "check.png").json
    assert found["passed"]
    assert {"name", "clause", "required", "actual", "margin", "unit", "passed"} <= set(
        found["criteria"][0]
    )
    assert not run("check", box_file(), "--draught", 5, "--kg", 9.1, "--json", code=1).json[
        "passed"
    ]
    assert "Did you mean" in run("check", box_file(), "--rules", "imo-genral", code=2).err


def test_offsets_read_back_as_the_hull(run, box_file):
    run("sections", box_file(), "--waterlines", "0:10:2", "--offsets", "offsets.csv")
    assert run("inspect", "offsets.csv", "--json").json["volume"] == approx(20000)


def test_a_list_of_weights_is_a_loading_and_is_never_overwritten(run, box_file):
    with Path("w.csv").open("w", newline="") as file:
        csv.writer(file).writerows([["name", "mass", "x", "z"], ["cargo", 2050, 50, 6]])
    path = box_file()
    assert run("float", path, "--weights", "w.csv", "--json").json["draught"] == approx(1)
    assert run("float", path, "--weights", "w.csv", "--loading", "design", "--json").json[
        "draught"
    ] == approx(6)
    assert (
        "one of the inputs"
        in run("float", path, "--weights", "w.csv", "--csv", "w.csv", code=2).err
    )


def test_the_reverse_questions(run, box_file):
    assert run("draught-survey", box_file(), "--readings", "5,5", "--json").json[
        "displacement"
    ] == approx(10250)
    tanks = ["--from", "fuel port", "--to", "fresh water"]
    assert "different liquids" in run("transfer", "trawler", *tanks, code=2).err


def test_the_booklet_has_every_chapter_and_keeps_names_as_text(run, box_file):
    path = box_file(TANK + BREACHED_HOLD + LAUNCH, BOX_FILE.replace('"Box"', f'"{MARKUP}"'))
    run("report", path, "-o", "booklet.pdf")
    text = pdf_text("booklet.pdf")
    chapters = [
        "Contents",
        "Lines",
        "Hydrostatics",
        "Cross curves",
        "Limiting KG",
        "holed",
        "End launch",
    ]
    for words in [*chapters, MARKUP, "0.4910", "2404.3 t", "SHA-256", "Metacentre 0."]:
        assert words in text


def test_a_bare_hull_s_booklet_records_its_repairs_and_needs_no_opengl(run, monkeypatch):
    monkeypatch.setattr(opengl, "has_opengl", lambda: False)
    Path("open.obj").write_text(
        "".join(f"v {x} {y} {z}\n" for x in (0, 100) for y in (-10, 10) for z in (0, 10))
        + "f 1 2 4 3\nf 5 7 8 6\nf 1 5 6 2\nf 3 4 8 7\nf 1 3 7 5\n"
    )
    result = run("report", "open.obj", "--draught", 5, "--kg", 9.1, "-o", "booklet.pdf", code=1)
    text = pdf_text("booklet.pdf")
    assert "fail a criterion" in result.out
    for words in ("FAIL", "assumed deck", "no 3D picture"):
        assert words in text
    assert "Compartments" not in text


def test_the_booklet_has_the_subdivision_index(run, box_file):
    run("report", box_file(base=SUBDIVIDED), "-o", "booklet.pdf")
    assert "Required index R 0.57616" in pdf_text("booklet.pdf")
