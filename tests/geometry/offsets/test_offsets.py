import numpy as np
import openpyxl
import pytest
from pytest import approx

from metacentre.geometry import MetacentreError, MetacentreWarning, Plane, read_solid
from metacentre.geometry.mesh import surface_area

from support.files import solid_in, written
from support.shapes import wigley

STATIONS, HEIGHTS = np.linspace(0, 100, 11), [0, 1.25, 2.5, 3.75, 5, 6.25, 8, 10]
GRID = [["x", *HEIGHTS], *([x, *(round(wigley(x, z), 5) or "" for z in HEIGHTS)] for x in STATIONS)]
POINTS = [["x", "y", "z"], *([x, round(wigley(x, z), 5), z] for x in STATIONS for z in HEIGHTS)]


def text(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def assert_wigley(solid, within=5e-4):
    immersed = solid.clip(Plane.horizontal(6.25))
    assert immersed.volume == approx(4 / 9 * 100 * 10 * 6.25, rel=within)
    assert immersed.centroid == approx([50, 0, 6.25 * 5 / 8], abs=10 * within)
    assert immersed.waterplane.area == approx(2 / 3 * 1000, rel=within)
    assert immersed.waterplane.inertia[0, 0] == approx(4 / 105 * 100 * 10**3, rel=within)


@pytest.mark.parametrize("rows", [GRID, POINTS], ids=["grid", "points"])
def test_eleven_stations_give_the_wigley_hull(tmp_path, rows):
    assert_wigley(read_solid(written(tmp_path, "a.csv", text(rows))))


def test_stations_with_different_numbers_of_points(tmp_path):
    heights = [[*np.linspace(0, 6.25, 6 + index % 4), 8, 10] for index in range(11)]
    rows = [[x, wigley(x, z), z] for x, own in zip(STATIONS, heights, strict=True) for z in own]
    assert_wigley(solid_in(tmp_path, "a.csv", text([["X", "Y", "Z"], *rows])), within=5e-3)


@pytest.mark.parametrize(
    "data",
    [
        text(GRID).encode("utf-8-sig"),
        text(GRID, "\t").encode("utf-16"),
        text(GRID).encode("utf-16-le"),
        text(GRID).replace("\n", "\r\n"),
        text(GRID).replace("\n", "\r"),
        text(GRID, ";").replace(".", ","),
        "sep=;\n" + text(GRID, ";"),
        text([[f'"{cell}"'.replace(".", ",") for cell in row] for row in GRID]),
        "Offsets, hull 12\nBy the yard\n\n" + text(GRID).replace("\n", "\n,,\n") + "The end\n",
        text([["", *row, ""] for row in GRID]),
        text([GRID[0], *GRID[:0:-1]]),
        text([["No", *GRID[0]], *([n, *row] for n, row in enumerate(GRID[1:]))]),
        text([["x \\ z", *(f"z = {z}" for z in HEIGHTS)], *GRID[1:]]),
        text(POINTS, " "),
    ],
    ids=[
        "bom",
        "utf-16",
        "no-bom",
        "crlf",
        "cr",
        "semicolons",
        "sep",
        "quoted",
        "title",
        "margins",
        "reversed",
        "numbered",
        "labels",
        "spaces",
    ],
)
def test_tables_read_the_same_however_they_are_saved(tmp_path, data):
    plain = read_solid(written(tmp_path, "plain.csv", text(GRID)))
    assert read_solid(written(tmp_path, "a.csv", data)).volume == approx(plain.volume, rel=1e-9)


def test_a_code_page_is_read_with_a_warning(tmp_path):
    with pytest.warns(MetacentreWarning, match="code page"):
        assert_wigley(
            read_solid(written(tmp_path, "a.csv", ("Carène\n" + text(GRID)).encode("cp1252")))
        )


def workbook(path, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([cell if cell != "" else None for cell in row])
    book.save(path)
    return path


def test_xlsx(tmp_path):
    assert_wigley(read_solid(workbook(tmp_path / "a.xlsx", [["A title"], [], *GRID])))


def test_a_formula_without_a_value_is_no_blank(tmp_path):
    with pytest.raises(MetacentreError, match="formula in C2"):
        read_solid(workbook(tmp_path / "a.xlsx", [["x", 0, 1], [0, 1, "=B2"], [5, 1, 1]]))


def test_a_unit_in_the_heading_is_used(tmp_path):
    table = "x (mm),0,2000\n0,1500,1500\n10000,1500,1500\n"
    assert read_solid(written(tmp_path, "a.csv", table)).volume == approx(60)


def test_a_chine_stays_sharp(tmp_path):
    rows = [[x, y, z] for x in (0, 10, 20) for y, z in ((0, 0), (2, 0.5), (2.5, 3))]
    assert solid_in(tmp_path, "a.csv", text(rows)).volume == approx(20 * (1 + 4.5 * 2.5))


def test_blanks_above_the_sheer_add_no_roof(tmp_path):
    table = ",0,1,2,3\n0,4,4,4,\n10,4,4,4,\n"
    assert read_solid(written(tmp_path, "a.csv", table)).volume == approx(160)


def test_a_round_bilge_is_faired(tmp_path):
    heights = np.linspace(0, 2, 7)
    rows = [["x", *heights], *([x, *np.sqrt(4 - (2 - heights) ** 2)] for x in (0, 10))]
    assert read_solid(written(tmp_path, "a.csv", text(rows))).volume == approx(20 * np.pi, rel=2e-3)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("x,0,1\n0,1,one\n5,1,1\n", 'row 2, a half-breadth is "one"'),
        ("x,0,1\n0,1,nan\n5,1,1\n", "row 2"),
        ("x,0,1\n0,1,-1\n5,1,1\n", "below zero"),
        ("x,0,1\n0,1,1\n0,1,1\n", "each at its own"),
        ("x,0,1,girth\n0,1,1,1\n5,1,1,1\n", '"girth" is not a height'),
        ("x,0,,2,3\n0,1,1,1,1\n5,1,1,1,1\n", '"" is not a height'),
        ("x;0;1\n0;1,5;1.25\n5;1;1\n", "decimal mark is unclear"),
        ("x\t0\t1\n0\t1,250\t1,500\n5\t1\t1\n", "decimal or thousands"),
        ("x,0,1,2\n0,1,1,1\n5,1,,1\n9,1,1,1\n", "x = 5, z = 1 is blank"),
        ("x,0,1\n0,0,0\n5,,\n", "zero or blank"),
        ("x,0,2,5\n0,5,5,5\n20,5,5,5\n40,5", "Row 4 has 2 of the header's 4"),
        ("x  0  1  2\n0     1  2\n9  1  2  3\n", "Row 2 has 3 of the header's 4"),
        ("0,0.5,1.2,1.4\n5,1,2,2\n10,1,2,2\n", "first row must hold the waterlines"),
        ("x,0,1\n0,1,1\n5,1,1\n\nx,0,1\n0,1,1\n5,1,2\n", "two tables that differ"),
        ("Long,Vert,Trans\n0,0,0\n0,4,5\n9,0,0\n9,4,5\n", "which column is which"),
        ("name,mass\nanchor,2\n", "not a table of offsets"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(tmp_path, table, words):
    with pytest.raises(MetacentreError, match=words):
        read_solid(written(tmp_path, "a.csv", table))


BARGE = "0,15,15\n100,15,15\n"
BARGE_POINTS = "".join(f"{x},0,0\n{x},15,0\n{x},15,20\n" for x in (0, 100))


@pytest.mark.parametrize(
    ("table", "unit"),
    [
        ("x (feet),0,20\n" + BARGE, 0.3048),
        ("x [Inches],0,20\n" + BARGE, 0.0254),
        ("x_cm,0,20\n" + BARGE, 0.01),
        ("Half-breadths (ft)\nx,0,20\n" + BARGE, 0.3048),
        ("x,0,20\n" + BARGE + "All dimensions in feet\n", 0.3048),
        ("A 40 ft yacht in a seaway\nx,0,20\n" + BARGE, 1),
        ("x,y,z\nft,ft,ft\n" + BARGE_POINTS, 0.3048),
        ("Station,x from AP (m),0,20\n0,0,15,15\n1,100,15,15\n", 1),
    ],
)
def test_a_unit_is_found_however_it_is_given(tmp_path, table, unit):
    assert solid_in(tmp_path, "a.csv", table).volume == approx(60000 * unit**3)


@pytest.mark.parametrize(
    ("table", "words", "volume"),
    [
        ("x (yards),0,20\n" + BARGE, "Took no unit", 60000),
        ("x yd,0,20\n" + BARGE, "Took no unit", 60000),
        ("Offsets mm\nx,0,20\n" + BARGE, "Took no unit", 60000),
        ("Station,0,2\n0,5,5\n0.5,5,5\n1,5,5\n2,5,5\n", "station numbers", 40),
        (",0,2\n0,5,5\n0.5,5,5\n1,5,5\n2,5,5\n", "station numbers", 40),
        ("Station,Height,Half breadth\n0,0,5\n0,4,5\n9,0,5\n9,4,5\n", "station numbers", 360),
    ],
)
def test_a_doubtful_heading_is_warned_of(tmp_path, table, words, volume):
    with pytest.warns(MetacentreWarning, match=words):
        assert read_solid(written(tmp_path, "a.csv", table)).volume == approx(volume)


def prism(*sections):
    """Sections of (y, z) at x = 0, 20 and 40. One alone serves for all."""
    stations = zip((0, 20, 40), sections * (3 // len(sections)), strict=True)
    return text([["x", "y", "z"], *([x, y, z] for x, own in stations for y, z in own)])


@pytest.mark.parametrize(
    "middle", [[(0, 0), (2.5, 0), (5, 0), (5, 5)], [(0, 0), (1, 0), (2, 0), (5, 0), (5, 5)]]
)
def test_corners_are_joined_to_corners(tmp_path, middle):
    end = [(0, 0), (5, 0), (5, 2), (5, 5)]
    assert read_solid(written(tmp_path, "a.csv", prism(end, middle, end))).volume == approx(2000)


def test_stations_whose_corners_cannot_be_matched_are_warned_of(tmp_path):
    end, middle = [(0, 0), (5, 0), (5, 5)], [(0, 0), (3, 0), (4.5, 1.5), (5, 3), (5, 5)]
    with pytest.warns(MetacentreWarning, match="differ in their corners"):
        read_solid(written(tmp_path, "a.csv", prism(end, middle, end)))


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("section", "area", "girth"),
    [
        ([(0, 3.5), (4, 3.5), (4, 0), (8, 0), (8, 5)], 52, 49),
        ([(4, 5), (4, 0), (8, 0), (8, 5)], 40, 36),
        ([(4, 0), (8, 0), (8, 5), (4, 5), (4, 0)], 40, 36),
        ([(0, 0), (5, 0), (5, 5), (-5, 5), (-5, 0), (0, 0)], 50, 30),
        ([(5, 5), (-5, 5), (-5, 0), (5, 0), (5, 5)], 50, 30),
        ([(0, 0), (5, 0), (5, 5), (0, 0), (-5, 0), (-5, 5)], 50, 30),
        ([(0, 0), (5, 0), (5, 5), (0, 5), (0, 0)], 50, 30),
    ],
    ids=["tunnel", "twin", "twin rings", "ring", "ring from the deck", "each side", "half ring"],
)
def test_sections_with_a_tunnel_and_closed_ones(tmp_path, section, area, girth, order):
    solid = read_solid(written(tmp_path, "a.csv", prism(section[::order])))
    assert (solid.volume, surface_area(solid)) == approx((40 * area, 40 * girth + 2 * area))


def test_a_length_in_a_title_is_no_unit(tmp_path):
    table = "A 40 ft yacht, or a 40-ft one\nx;0;20\n" + BARGE.replace(",", ";")
    assert read_solid(written(tmp_path, "a.csv", table)).volume == approx(60000)
