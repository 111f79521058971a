"""A guess at a table is named, leaves verdicts open, and ends when the reading is stated."""

import re
import shlex
import tomllib

import openpyxl
import pytest
from pytest import approx

from metacentre import hydro
from metacentre.files.errors import quietly
from metacentre.geometry import MetacentreError
from metacentre.models import load_ship

from support.files import written

# Each table is a box of 40 × 10 × 4 m, unless it is given with another volume.
BOX = 1600
BODY = "0,5,5,5\n20,5,5,5\n40,5,5,5\n"
GRID = "x,0,2,4\n" + BODY
NUMBERED = "Station,0,2,4\n0,5,5,5\n1,5,5,5\n2,5,5,5\n"
POINTS = "0,5,0\n0,5,4\n40,5,0\n40,5,4\n"
ACROSS = ",0,20,40\n0,5,5,5\n2,5,5,5\n4,5,5,5\n"
WHOLE = "0,10,10,10\n40,10,10,10\n"
PLAIN = {
    "grid": GRID,
    "title": "Hull 12, table of offsets\n" + GRID,
    "unit": "All dimensions in mm\nx,0,4000\n0,5000,5000\n40000,5000,5000\n",
    "spacings": "Station spacing 20 m\nWaterline spacing 2 m\n"
    + NUMBERED.replace("0,2,4", "WL0,WL1,WL2"),
    "numbers beside heights": "Waterline spacing 2 m\n"
    "x,WL0,WL1,deck height,deck half-breadth\n0,5,5,4,5\n40,5,5,4,5\n",
    "corner": "z \\ x" + ACROSS,
    "points": "x,y,z\n" + POINTS,
    "counted points": "Pt,x,y,z,,Density,1.025\n1,0,5,0\n2,0,5,4\n3,40,5,0\n4,40,5,4\n",
    "long headings": "x along keel,y,height over BL\n" + POINTS,
    "stations twice": "Stn,x,0,4,Stn\n0,0,5,5,0\n1,40,5,5,1\n",
    "header twice": "x,0,2,4\n0,5,5,5\n20,5,5,5\nx,0,2,4\n40,5,5,5\n",
    "two tables": "Heights\nx,Keel,Chine,Deck\n0,0,0,4\n40,0,0,4\n\n"
    "Half-breadths\nx,Chine,Deck\n0,5,5\n40,5,5\n",
}
GUESSED = {
    "across-by-shape": (ACROSS, BOX),
    "stations-as-distances": (NUMBERED, BOX / 20),
    "stations-by-length": ("Lpp = 40 m\nSt,0,4\n0,5,5\n5,5,5\n10,5,5\n", BOX),
    "waterlines-as-heights": (",Half Breadth,,\nx,WL-0,WL-1,WL-2\n" + BODY, BOX / 2),
    "heights-as-numbers": ("Waterline spacing 2 m\nx,0,1,2\n" + BODY, BOX),
    "halved": ("x,keel height,chine height,chine width,deck height,deck width\n"
               "0,0,0,10,4,10\n40,0,0,10,4,10\n", BOX),
    "halved-by-title": ("Full breadths (m)\nx,0,2,4\n" + WHOLE, BOX),
    "not-halved": ("x,breadth,z\n" + POINTS, BOX),
    "no-headings": (POINTS, BOX),
    "unit-from-title": ("Frames drawn in dry dock in cm\nx,0,400\n0,500,500\n4000,500,500\n", BOX),
    "no-unit-taken": ("Offsets yards\n" + GRID, BOX),
    "lines-not-read": ("x,0,4,B1\n0,5,5,0\n40,5,5,0\n", BOX),
    "columns-not-read": ("x,y,z,girth\n" + POINTS.replace("\n", ",7\n"), BOX),
    "taken-as-waterlines": ("x,b0,b2,b4\n" + BODY, BOX),
    "hyphen-as-minus": ("x,z-2,z0,z2\n" + BODY, BOX),
    "stations-turned": ("x aft of FP,0,2,4\n" + BODY, BOX),
    "heights-turned": ("x,0,40\nkeel height,5,5\nchine height,5,5\ndeck height,1,1\n"
                       "chine half-breadth,5,5\ndeck half-breadth,5,5\n", BOX),
    "bottom-as-keel": ("x,bottom height,bottom y,deck height,deck y\n0,1,5,5,5\n40,1,5,5,5\n", BOX),
    "upward-despite-title": ("Heights above and below DWL\nx,-2,0,2\n" + BODY, BOX),
    "shares": ("L = 40 m, B = 10 m, T = 4 m\nx/L,0,1\n0,1,1\n1,1,1\n", BOX),
    "may-be-shares": ("x/L,0,0.5,1\n0,1,1,1\n1,1,1,1\n", 2),
    "odd-proportions": ("x,0,4\n0,5000,5000\n40,5000,5000\n", 1000 * BOX),
    "level-line": ("Depth 4 m\nx,0,2,Deck\n" + BODY, BOX),
    "line-without-heights": ("x,0,4,Deck\n" + BODY, BOX),
    "length-differs": ("Lpp = 60 m\n" + GRID, BOX),
    "rows-not-read": ("7,8,,\n" + GRID, BOX),
}  # fmt: skip


def loaded(path, **options):
    with quietly():
        return load_ship(path, **options)


def reading_of(ship):
    return ship.provenance.imported.reading


def codes(notices):
    return [notice.code.partition(".")[2] for notice in notices]


def with_lines_pasted(path, reading):
    lines = "\n".join(["format = 1", "[hull]", f'file = "{path.name}"', *reading.lines])
    return loaded(written(path.parent, "ship.toml", lines))


def assert_pasting_confirms(path, ship):
    pasted = with_lines_pasted(path, reading_of(ship))
    assert (reading_of(pasted).status, reading_of(pasted).guesses) == ("confirmed", ())
    assert pasted.hull.volume == approx(ship.hull.volume, rel=1e-9)
    assert pasted.hull.bounds == approx(ship.hull.bounds, abs=1e-9)


@pytest.mark.parametrize("name", PLAIN)
def test_a_plain_table_needs_no_confirmation(tmp_path, name):
    ship = loaded(path := written(tmp_path, "a.csv", PLAIN[name]))
    assert (ship.hull.volume, reading_of(ship).guesses) == (approx(BOX), ())
    assert reading_of(ship).status == "plain"
    assert_pasting_confirms(path, ship)


@pytest.mark.parametrize("code", GUESSED)
def test_a_guess_is_named_once_and_the_pasted_lines_end_it(tmp_path, code):
    table, volume = GUESSED[code]
    ship = loaded(path := written(tmp_path, "a.csv", table))
    assert ship.hull.volume == approx(volume)
    assert code in codes(reading_of(ship).guesses)
    assert codes(ship.provenance.warnings).count("unconfirmed") == 1
    assert reading_of(loaded(path)) == reading_of(ship)  # from the cache
    assert_pasting_confirms(path, ship)


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("Station spacing 20 m\n" + NUMBERED, {"stretch": (20, 1, 1)}),
        ("Waterline spacing 2 m\nx,W0,W1,W2\n" + BODY, {"stretch": (1, 1, 2)}),
        ("Full breadths\nx,0,2,4\n" + WHOLE, {"stretch": (1, 0.5, 1)}),
        ("x_over_L,y_over_B2,z_over_T\n0,1,0\n0,1,1\n1,1,0\n1,1,1\n", {"stretch": (40, 5, 4)}),
        (",0,4000\n0,5000,5000\n40,5000,5000\n", {"stretch": (1, 0.001, 0.001)}),
        ("at,low,high\n0,5,5\n40,5,5\n", {"columns": {"at": "x", "B": "y at 0", "C": "y at 4"}}),
        (
            "a,b,c\n" + POINTS.replace(",5,", ",10,"),
            {"columns": {"a": "x", "b": "breadth", "c": "z"}},
        ),
        (GRID + "60,5,5,5\n", {"rows": "2-4"}),
        (GRID + "60,5,5,5\n", {"skip_rows": "5"}),
        (GRID.replace("5", "4") + GRID, {"rows": "5-8"}),
        (GUESSED["may-be-shares"][0], {"multipliers": (40, 5, 4)}),
    ],
    ids=range(11),
)
def test_what_is_stated_counts_once(tmp_path, table, options):
    assert loaded(written(tmp_path, "a.csv", table), **options).hull.volume == approx(BOX)


def test_multipliers_that_go_against_a_heading_are_warned_of(tmp_path):
    path = written(tmp_path, "a.csv", GUESSED["stations-turned"][0])
    assert "not-turned" in codes(loaded(path, multipliers=(1, 1, 1)).provenance.warnings)
    assert "not-turned" not in codes(loaded(path, multipliers=(-1, 1, 1)).provenance.warnings)


def test_stations_from_the_bow_are_not_turned_twice(tmp_path):
    path = written(tmp_path, "a.csv", "x aft of FP,0,4\n0,0,0\n40,5,5\n")
    assert loaded(path).hull.centroid[0] == approx(40 / 3, abs=0.01)
    assert loaded(path, bow="-x").hull.centroid[0] == approx(40 / 3 - 40, abs=0.01)


@pytest.mark.parametrize(
    ("table", "volume"),
    [
        (ACROSS, 4 * 10 * 40),
        ("WL,0,2,4\n" + BODY, BOX),
        (NUMBERED, 20 * 4 * 32),
        (GUESSED["halved"][0], 2 * BOX),
        (GUESSED["not-halved"][0], BOX / 2),
        ("Waterlines measured down from the deck\n" + GRID, BOX),
        (GUESSED["odd-proportions"][0], BOX),
        ("x,0,4,girth\n" + BODY, BOX),
        ("x,0,4,4\n" + BODY, BOX),
        ("Long,Trans,Vert\n" + POINTS, BOX),
    ],
    ids=range(10),
)
def test_the_option_that_a_message_offers_works(tmp_path, run, table, volume):
    path = written(tmp_path, "a.csv", table)
    try:
        message = reading_of(loaded(path)).guesses[0].text
    except MetacentreError as error:
        message = str(error)
    flags = shlex.split(re.findall(r'--\w+ (?:"[^"]+"|[-\d,.]+\d)', message)[-1])
    result = run("inspect", path, *flags, "--json").json
    assert result["volume"] == approx(volume)
    assert message not in " ".join(result["warnings"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"Q": "x"}}, "does not have"),
        ({"columns": {"B": "girth"}}, "no meaning"),
        ({"columns": {"B": "half-breadth"}}, "does not fit"),
        ({"columns": {"A": "skip"}}, "no stations"),
        ({"multipliers": (1, 0, 1)}, "other than zero"),
        ({"rows": "five"}, "names no rows"),
    ],
    ids=range(6),
)
def test_a_statement_that_cannot_hold_is_refused(tmp_path, options, message):
    with pytest.raises(MetacentreError, match=message):
        loaded(written(tmp_path, "a.csv", GRID), **options)


def workbook(path, **tables):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, table in tables.items():
        sheet = book.create_sheet(name)
        for line in table.splitlines():
            sheet.append([float(cell) if cell.isdecimal() else cell for cell in line.split(",")])
    book.save(path)
    return path


def test_a_workbook_with_several_hulls_opens_and_asks_which(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Wide=GRID, Narrow=GRID.replace("5", "4"))
    ship = loaded(path)
    assert (ship.hull.volume, reading_of(ship).status) == (approx(BOX), "unconfirmed")
    question = reading_of(ship).summary.text
    assert "several hulls" in question and '"Narrow"' in question and "--sheet" in question
    assert loaded(path, sheet="Narrow").hull.volume == approx(0.8 * BOX)
    assert_pasting_confirms(path, ship)


def test_joined_sheets_and_a_cover_s_unit_are_guesses(tmp_path):
    aft, fore = "x,0,400\n0,500,500\n2000,500,500", "x,0,400\n2000,500,500\n4000,500,500"
    path = workbook(tmp_path / "a.xlsx", Cover="Dimensions in cm", Aft=aft, Fore=fore)
    ship = loaded(path)
    assert codes(reading_of(ship).guesses) == ["sheets-joined", "unit-from-title"]
    assert ship.hull.volume == approx(BOX)
    assert_pasting_confirms(path, ship)


def test_the_reading_has_the_part_of_each_row_and_column(tmp_path):
    reading = reading_of(loaded(written(tmp_path, "a.csv", "Hull 12\n" + GRID)))
    assert [row.part for row in reading.sheets[0].rows] == ["note", "header", *["station"] * 3]
    assert [column.part for column in reading.sheets[0].columns][:2] == ["x", "half-breadth at 0"]
    assert tomllib.loads("\n".join(reading.lines)) == reading.keys


@pytest.mark.parametrize(
    "shapes",
    [
        '[hull]\nfile = "a.csv"\n',
        '[hull]\nbox = [0, 40, -5, 5, 0, 3]\n[[appendage]]\nname = "body"\nfile = "a.csv"\n',
        '[hull]\nbox = [0, 40, -5, 5, 0, 4]\n[[compartment]]\nname = "hold"\nfile = "a.csv"\n',
    ],
    ids=["hull", "appendage", "room"],
)
def test_no_verdict_on_a_guessed_shape_is_complete(tmp_path, shapes):
    written(tmp_path, "a.csv", ACROSS)
    loading = (
        '[[loading]]\nname = "sea"\nweights = [{ name = "all", mass = 800, cog = [20, 0, 2] }]'
    )
    for stated, is_in_doubt in (("", True), ('columns = { "row 1" = "x" }\n', False)):
        ship = loaded(written(tmp_path, "ship.toml", f"format = 1\n{shapes}{stated}{loading}"))
        with quietly():
            verdict = hydro.check(ship, "sea")
            on_strength = hydro.strength(ship, "sea").omissions
        assert ("unconfirmed" in codes(verdict.notices)) == is_in_doubt
        assert not (is_in_doubt and verdict.complete)
        assert ("unconfirmed" in codes(on_strength)) == is_in_doubt


def test_a_new_ship_file_keeps_the_stated_mapping(tmp_path, run):
    path = written(tmp_path, "a.csv", ACROSS)
    run("new", path, "--columns", "row 1=x", "--multipliers", "2,1,1")
    ship = loaded(tmp_path / "a.toml")
    assert (ship.hull.volume, reading_of(ship).status) == (approx(2 * BOX), "confirmed")


@pytest.mark.parametrize(
    "title", ["Beam at each waterline", "Moulded breadths", "Waterlines below deck"]
)
def test_a_title_that_may_change_the_figures_is_a_guess(tmp_path, title):
    grid = "x,0,2,4\n0,5,5,5\n20,5,5,5\n40,5,5,5\n"
    assert reading_of(loaded(written(tmp_path, "a.csv", grid))).status == "plain"
    assert reading_of(loaded(written(tmp_path, "b.csv", f"{title}\n{grid}"))).guesses
