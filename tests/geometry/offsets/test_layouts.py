"""One hull gives one solid, however its offsets are laid out."""

import random
import warnings

import numpy as np
import openpyxl
import pytest
from pytest import approx

from metacentre.geometry import MetacentreError, Plane, read_solid

from support.files import written
from support.shapes import wigley

FOOT = 0.3048
XS, ZS = np.linspace(0, 100, 11), np.linspace(0, 10, 9)


def read(path, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        solid = read_solid(path, **options)
    return solid, " ".join(str(one.message) for one in caught)


def text(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def breadth(x, z):
    """Wigley's hull with a transom, so that its ends differ."""
    return wigley(20 + 0.8 * x, z)


def assert_ours(solid):
    # Its waterline is 1 − u² from u = −0.6 to 1, at 62.5 m for each unit.
    area, moment = 1.6 - (1 + 0.6**3) / 3, (1 - 0.6**2) / 2 - (1 - 0.6**4) / 4
    immersed = solid.clip(Plane.horizontal(6.25))
    assert immersed.volume == approx(10 * 62.5 * area * 2 / 3 * 6.25, rel=2e-3)
    assert immersed.centroid == approx([37.5 + 62.5 * moment / area, 0, 6.25 * 5 / 8], abs=0.03)


def by_eighths(metres):
    eighths = round(metres / FOOT * 96)
    return f"{eighths // 96}-{eighths // 8 % 12}-{eighths % 8}"


def styled(draw):
    figure = draw.choice(("m", "mm", "ft", "eighths", "shares", "mixed"))
    scale = {"mm": 1e-3, "ft": FOOT}.get(figure, 1)
    titles = {
        "m": ["Offsets, hull 12"],
        "mm": ["All dimensions in mm"],
        "ft": ["Table of offsets (feet)"],
        "eighths": ["Offsets in feet, inches and eighths"],
        "shares": ["Non-dimensional offsets", "Lpp = 100 m; B = 10 m; T = 6.25 m"],
        "mixed": ["Half-breadths in mm; stations and waterlines in m"],
    }[figure][:]

    def cell(value, whole, is_breadth=False):
        if figure == "eighths":
            return by_eighths(value)
        value *= (
            1 / whole if figure == "shares" else 1000 if figure == "mixed" and is_breadth else 1
        )
        return round(value / scale, 6)

    is_numbered, is_across = figure != "shares" and draw.random() < 0.4, draw.random() < 0.5
    stations, heights = [cell(x, 100) for x in XS], [cell(z, 6.25) for z in ZS]
    if is_numbered:
        titles.append(draw.choice(["Station spacing 10 m", "Stations are 10 m apart"]))
        stations = draw.choice(
            [range(11), ["AP", *range(1, 10), "FP"], [f"St {n}" for n in range(11)]]
        )
    if figure == "m" and draw.random() < 0.5:
        heights = draw.choice(
            [[f"WL {n}" for n in range(9)], [f"z={z}" for z in ZS], [f"{z} m WL" for z in ZS]]
        )
        titles += ["Waterline spacing: 1.25 m"]
    blank = draw.choice([0, "", "-"])
    body = [
        [station, *(cell(y, 5, True) if (y := breadth(x, z)) > 1e-9 else blank for z in ZS)]
        for station, x in zip(stations, XS, strict=True)
    ]
    corners = ["Station", "St/WL"] if is_numbered else ["", "x", "WL", 0, "x \\ z", "Offsets"]
    corners = (
        (["Station", "WL/St"] if is_numbered else ["", "x", "z", "z \\ x"])
        if is_across
        else corners
    )
    rows = [[draw.choice(corners), *heights], *body[:: draw.choice((1, -1))]]
    rows = [*zip(*rows, strict=True)] if is_across else rows
    return [*([title] for title in titles), [], *rows]


@pytest.mark.parametrize("seed", range(8))
def test_one_hull_in_any_style_gives_one_answer(tmp_path, seed):
    draw = random.Random(seed)
    for _ in range(6):
        table = text(styled(draw), "\t")
        try:
            assert_ours(read(written(tmp_path, "a.csv", table))[0])
        except (AssertionError, MetacentreError) as error:
            raise AssertionError(table) from error


GRID = [["x", *ZS], *([x, *(breadth(x, z) for z in ZS)] for x in XS)]


def test_stations_that_count_from_the_bow_are_turned(tmp_path):
    rows = [["x aft of FP", *ZS], *([100 - x, *row] for x, *row in GRID[1:])]
    solid, said = read(written(tmp_path, "a.csv", text(rows)))
    assert_ours(solid)
    assert "count from the bow" in said


def test_station_numbers_without_a_spacing_are_offered_a_stretch(tmp_path):
    path = written(
        tmp_path,
        "a.csv",
        text([["Spant", *ZS], *([n, *row[1:]] for n, row in enumerate(GRID[1:]))]),
    )
    assert "--stretch 6.5,1,1" in read(path)[1]
    solid, said = read(path, stretch=(10, 1, 1))
    assert_ours(solid)
    assert not said


# A prism 10 long: a V up to the chine at (2, 0.5), and then a straight side to (2.5, 2).
CHINE_VOLUME = 10 * (2 * 0.5 + 4.5 * 1.5)


@pytest.mark.parametrize(
    "table",
    [
        "Kind,Line,A,B\nDistance,Station,0,10\nHeight,Sheer,2,2\n,Chine,.5,.5\n,Keel,0,0\n"
        "Half-breadth,Sheer,2.5,2.5\n,Chine,2,2\n,Keel,0,0\n",
        "stn,x,sheer_hb,chine_hb,sheer_ht,chine_ht,keel_ht\n0,0,2.5,2,2,.5,0\n1,10,2.5,2,2,.5,0\n",
        ",Heights above base,,,Half-breadths,\nx,Keel,Chine,Deck,Chine,Deck\n0,0,.5,2,2,2.5\n"
        "10,0,.5,2,2,2.5\n",
        "Heights\nx,0,5,10\nSheer,2,2,2\nChine,.5,.5,.5\nKeel,0,0,0\nHalf-breadths\nSheer,2.5,2.5,2.5\n"
        "Chine,2,2,2\n",
        "Heights\nx,Keel,Chine,Sheer\n0,0,.5,2\n10,0,.5,2\n\nHalf-breadths\nx,Chine,Sheer\n0,2,2.5\n"
        "10,2,2.5\n",
        "".join(f"Station {x}.000\n {x} 0 0\n {x} 2 0.5 KNUCKLE\n {x} 2.5 2\n" for x in (0, 10))
        + "Waterline 0.500\n 0 2 0.5\n 10 2 0.5\n",
    ],
    ids=["across", "down", "spanning", "titled rows", "two tables", "FREE!ship"],
)
def test_tables_by_chine(tmp_path, table):
    solid, said = read(written(tmp_path, "a.txt", table))
    assert (solid.volume, said) == (approx(CHINE_VOLUME), "")


def test_a_deck_column_gives_the_sheer_or_is_named(tmp_path):
    table = "x,0,1,2,Deck,Deck height\n0,3,3,3,3,2.5\n10,3,3,3,3,3.5\n"
    assert read(written(tmp_path, "a.csv", table))[0].volume == approx(60 * 3)
    table = "x,0,1,2,Deck,B1\n0,3,3,3,3,0\n10,3,3,3,3,0\n"
    solid, said = read(written(tmp_path, "b.csv", table))
    assert solid.volume == approx(120) and "deck has no heights" in said and '"B1"' in said
    assert read(written(tmp_path, "c.csv", "Depth 4 m\n" + table))[0].volume == approx(240)


def test_delftship_s_table_reaches_its_deck_and_its_contours(tmp_path):
    head = "3 // Waterlines\n2 // Stations\n1\n1\n1\n1\n0\n26,0\n4,0\n1,5\n"
    rows = "0,0 1,0 2,0\n -2,0 -2,0 -2,0\n0,0 2 2 2 3,0 2,0 0\n20,0 2 2 2 3,0 2,0 0\n 20 20 20\n"
    assert read(written(tmp_path, "a.txt", head + rows))[0].volume == approx(22 * 4 * 3)
    with pytest.raises(MetacentreError, match="should have 2 stations of 7 numbers"):
        read(written(tmp_path, "a.txt", head + rows[:-20]))


def test_sheets_that_agree_are_joined_and_others_are_named(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = "Hull 12"
    for name, rows in (("Aft", GRID[:7]), ("Fore", [GRID[0], *GRID[6:]])):
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path := tmp_path / "a.xlsx")
    solid, said = read(path)
    assert_ours(solid)
    assert 'Joined the sheets "Aft", "Fore"' in said
    book["Fore"]["D2"], book.active = 1, 2
    book.save(path)
    solid, said = read(path)
    assert solid.bounds[0, 0] == 50 and "several hulls" in said and '"Aft"' in said
    assert read(path, sheet="Aft")[0].bounds[1, 0] == 50


@pytest.mark.parametrize("rocker", [0, 0.5, 0.9])
def test_a_shallow_vee_is_not_rounded_and_says_how_open_it_is(tmp_path, rocker):
    xs, zs = np.linspace(-6, 6, 17), np.linspace(0, 2, 5)
    rows = [[x, *2 * np.tanh(2.3 * np.maximum(zs - rocker * (x / 6) ** 2, 0))] for x in xs]
    solid, said = read(written(tmp_path, "a.csv", text([["x", *zs], *rows])))
    fine = np.linspace(-6, 6, 2001)
    exact = np.trapezoid(4 / 2.3 * np.log(np.cosh(2.3 * (1 - rocker * (fine / 6) ** 2))), fine)
    assert solid.clip(Plane.horizontal(1)).volume == approx(exact, rel=0.02)
    assert "open by about" in said


def test_inspect_shows_how_the_offsets_were_understood(tmp_path, run):
    path = written(tmp_path, "a.csv", "Hull 12\n" + text(GRID))
    for _ in ("afresh", "from the cache"):
        told = " ".join(run("inspect", path, "--json").json["tables"])
        assert "down the side" in told and "11 stations and 9 waterlines" in told
        assert "open by about" in told


NUMBERED = [[n, *row[1:]] for n, row in enumerate(GRID[1:])]


@pytest.mark.parametrize(
    "table",
    [
        "Lpp = 100 m\n" + text([["Station \\ WL (m)", *ZS], *NUMBERED]),
        "Frame spacing 600 mm\nStation spacing 10 000 mm\n" + text([["Station", *ZS], *NUMBERED]),
        "Station spacing 32 ft 9.7 in\nHeights in m\nHalf-breadths in m\n"
        + text([["St", *ZS], *NUMBERED]),
        "LWL = 103 m; LBP = 100 m; B = 10 m\n" + text([["Station", *ZS], *NUMBERED]),
        "T = 6.25 m\n" + text([["x", *(f"{z / 6.25:g}T" for z in ZS)], *GRID[1:]]),
        "Station 0 is at the FP\nLpp 100\n"
        + text([["St", *ZS], *([10 - n, *y] for n, *y in NUMBERED)]),
        text(GRID) + "\nHeights on buttocks\n" + text([["x", 1.25, 2.5], *([x, 1, 2] for x in XS)]),
    ],
    ids=["corner", "frames", "inches", "two lengths", "shares", "from the bow", "buttocks"],
)
def test_what_titles_and_corners_say(tmp_path, table):
    assert_ours(read(written(tmp_path, "a.csv", table))[0])


BY_NUMBERS = text([["Station", *ZS], *NUMBERED])
CHINED = "x,keel height,chine height{},chine half-breadth,sheer height{},sheer half-breadth\n"
CHINE_ROWS = "0,0.2,0.5,1.8,2,2.2\n10,0,0.5,2,2,2.5\n"


@pytest.mark.parametrize(
    "title", ['Station spacing 393 7/10"', "Station spacing 10 m (32.8 ft), freeboard 2 m"]
)
def test_a_spacing_with_a_fraction_or_beside_other_lengths(tmp_path, title):
    assert_ours(read(written(tmp_path, "a.csv", f"{title}\n{BY_NUMBERS}"))[0])


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Station spacing 10 m; 5 m at the ends\n" + BY_NUMBERS, "spacing varies"),
        ("Station spacing 10 m aft\nStation spacing 12 m forward\n" + BY_NUMBERS, "spacing varies"),
        ("Station spacing 10/12 m\n" + BY_NUMBERS, "spacing varies"),
        ("Inches and eighths\nx,0,10-4\n0,5-3,5-3\n40-0,5-3,5-3\n", "no feet"),
        (CHINED.format("", " below DWL") + CHINE_ROWS, "counts downward"),
        (CHINED.format("", " above DWL") + CHINE_ROWS, "counts from the waterline"),
        (CHINED.format(" above keel", " above keel") + CHINE_ROWS, "counts from the keel"),
    ],
    ids=range(7),
)
def test_a_second_spacing_or_datum_is_refused(tmp_path, table, message):
    with pytest.raises(MetacentreError, match=message):
        read(written(tmp_path, "a.csv", table))


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Lpp = 130 m\n" + text(GRID), "span 100 m"),
        ("The transom is 1.2 m aft of station 0\n" + text(GRID), "is not applied"),
        (text([[*GRID[0], "deck height"], *([*row, 3] for row in GRID[1:])]), "over the deck"),
    ],
    ids=range(3),
)
def test_a_title_or_a_waterline_that_the_hull_belies_is_named(tmp_path, table, words):
    assert words in read(written(tmp_path, "a.csv", table))[1]
