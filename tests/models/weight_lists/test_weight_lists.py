"""A list of weights gives the same answer however it is kept, or a message that names the cause."""

import random

import numpy as np
import openpyxl
import pytest
from openpyxl.styles import Font
from pytest import approx

from metacentre.geometry import MetacentreWarning
from metacentre.models import ShipError, Weight, read_shifts, read_weights

from support.files import quietly, written
from support.lists import (
    CARGO,
    ENGINE,
    HEADER,
    LIGHT,
    PLAIN,
    ROWS,
    STEEL,
    WHOLE,
    read,
    total,
    workbook,
)
from support.ships import BOX_FILE

LISTED = [Weight("hull", 1250.5, (50, 0, 6.25)), Weight("Café", 2, (10, -1.5, 9))]


@pytest.mark.parametrize(
    "data",
    [
        "name,mass,x,y,z\nhull,1250.5,50,0,6.25\nCafé,2,10,-1.5,9\n".encode(),
        "Weights\r\n\r\nItem;Weight (t);VCG;LCG;TCG\r\n"
        "hull;1250,5;6,25;50;\r\nDeck;;;;\r\nCafé;2;9;10;-1,5".encode("utf-16"),
        "name\tmass\tx\ty\tz\n-\tkg\tmm\tm\tm\nhull\t1250500\t50000\t0\t6.25\n"
        "Café\t2000\t10000\t-1.5\t9".encode("utf-8-sig"),
        'name,mass,L.C.G.,T.C.G.,KG\nhull,"1,250.5",50,-,6.25\nCafé,2,10,(1.5),9'.encode(),
        "Nazwa;Masa [t];Xg [m];Yg [m];Zg [m]\nhull;1.250,5;50;CL;6,25\nCafé;2;10;1,5-;9".encode(),
        "Lp.;Bezeichnung;Gewicht;Xs;Ys;Zs\n1;hull;1 250,5;50;0;6,25\n"
        "2;Café;\uff12;10;1,5 S;9".encode(),
        "Item name   Mass t   LCG m   TCG m   VCG m\nhull   1250.5   50   0   6.25\n"
        "Café   2   10   -1.5   9".encode(),
    ],
)
def test_a_list_reads_as_people_save_it(tmp_path, data):
    assert quietly(read_weights, written(tmp_path, "a.csv", data)) == LISTED


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEADER + ROWS + "Ballast,0,,,\nSpare,-,,,\n", ""),
        ("Item,Weight,LCG from AP (m),TCG off CL,VCG above BL\n" + ROWS, ""),
        ("Item,Weight,LCG,TCG (+ve stbd),VCG\n" + ROWS.replace("60,1", "60,-1"), ""),
        ("Item,Weight,LCG,TCG (P-/S+),VCG\n" + ROWS.replace("60,1", "60,-1"), ""),
        ("Item,Weight,LCG,TCG (-S +P),VCG\n" + ROWS, ""),
        ("Item,Weight,LCG,TCG,VCG\n,t,from AP,+ stbd,m\n" + ROWS.replace("60,1", "60,-1"), ""),
        (
            HEADER + ROWS.replace("60,1", "60,-1") + "TCG is positive to starboard\n",
            'Took "starboard"',
        ),
        ("Item,t,LCG,TCG,VCG".replace(",t,", ",m [t],") + "\n" + ROWS, ""),
        ("Item,Mass,LCG,TCG,Side,VCG\nA,600,45,1,S,4\nB,400,60,2.5,P,8\n", ""),
        ("Item,Mass,LCG,TCG port,TCG stbd,VCG\nA,600,45,,1,4\nB,400,60,2.5,,8\n", ""),
        ("Item,Qty,Unit mass,LCG,TCG,VCG\nA,3,200,45,0,4\nB,20,20,60,1,8\n", ""),
        ("Item,Qty,Weight,Total,LCG,TCG,VCG\nA,3,200,600,45,0,4\nB,20,20,400,60,1,8\n", ""),
        ("Item,Qty,Weight,LCG,TCG,VCG\nA,3,200,45,0,4\nB,20,20,60,1,8\nTotal,,1000,,,", ""),
        ("Item,Qty,Weight,LCG,TCG,VCG\nA,3,600,45,0,4\nB,20,400,60,1,8\nTotal,,1000,,,", ""),
        ("Item,Mass,L.Mom,T.Mom,V.Mom\nA,600,27000,0,2400\nB,400,24000,400,3200\n", ""),
        ("Item,Mass,LCG,Moment,TCG,VCG\nA,600,45,27000,0,4\nB,400,60,2400,1,8\n", "disagree"),
        ("Item,Mass,Unit,LCG,TCG,VCG\nA,600,t,45,0,4\nB,400000,kg,60,1,8\n", ""),
        ("Item,Mass,LCG,TCG,VCG\nA,600 t,45,0,4\nB,400000 kg,60,1000 mm,8\n", ""),
        (
            "Item,Mass,LCG,TCG,VCG,Include\nA,600,45,0,4,y\nB,400,60,1,8,\nC,9,1,1,1,no",
            "no weight aboard",
        ),
        ("All weights in kg\nItem,Mass,LCG,TCG,VCG\nA,6e5,45,0,4\nB,4e5,60,1,8", 'Took "kg"'),
        ("Item,Mass,LCG,TCG,VCG,Units: kg\nA,6e5,45,0,4,\nB,4e5,60,1,8,", 'Took "kg"'),
        (",,Centre of gravity (cm),,\nItem,Mass,x,y,z\nA,600,4500,0,400\nB,400,6000,100,800", ""),
        ("Item,Weight,Centre (m),,\n,,Long.,Trans.,Vert.\n" + ROWS, ""),
        (HEADER + STEEL + ENGINE + "Item,Weight (kg),LCG,TCG,VCG\nCargo,4e5,60,1,7\n", "further"),
        (HEADER + "(1),(2),(3),(4),(5)\n" + ROWS, "taken as titles"),
        ("Item,Mass,LCG,TCG,VCG,Cost\nA,600,45,0,4,7\nB,400,60,1,8,9\n", 'not read: "Cost"'),
        ("Item,Mass,LCG,TCG,VCG,Status\nA,600,45,0,4,in\nB,400,60,1,8,out\n", 'read: "Status"'),
        ("Ice,9,50,0,9\n\n\n" + HEADER + ROWS, "rows are not read: 1"),
        (
            "Item Name,Quantity,Unit Mass tonne,Total Mass tonne,Unit Volume m^3,Long. Arm m,"
            "Trans. Arm m,Vert. Arm m,Total FSM tonne.m,FSM Type\nA,1,600,600,,45,0,4,0,Maximum\n"
            "B,50%,800,400,780,60,1,8,0,Maximum\nTotal Loadcase,,,1000,,51,0.4,5.6,0,\n"
            "FS correction,,,,,,,0,,\nVCG fluid,,,,,,,5.6,,",
            "Maxsurf counts it to starboard",
        ),
    ],
)
def test_headings_and_columns(tmp_path, text, words):
    found, said = read(written(tmp_path, "a.csv", text))
    assert found == approx(WHOLE)
    assert words in said if words else not said


@pytest.mark.parametrize(
    ("heading", "xs"),
    [
        ("LCG from midships", (-5, 10)),
        ("LCG aft of midships", (5, -10)),
        ("LCG (m) (+aft from ⊗)", (5, -10)),
        ("LCG from FP", (53, 38)),
        ("LCG fwd of AP", (43, 58)),
        ("LCG from frame 20", (35, 50)),
        ("LCG from amidships", ("5 A", "10 F")),
    ],
)
def test_an_origin_in_a_heading_is_placed_on_the_ship(tmp_path, box, heading, xs):
    keys = "aft_perpendicular = 2\nfore_perpendicular = 98\nframes = [[0, 0], [200, 100]]\n[hull]"
    ship = box(base=BOX_FILE.replace("[hull]", keys))
    text = f"Item,Mass,{heading},TCG,VCG\nA,600,{xs[0]},0,4\nB,400,{xs[1]},1,8\n"
    found, said = read(written(tmp_path, "a.csv", text), ship)
    assert found == approx(WHOLE) and "at x = " in said


def test_free_surfaces_extents_and_groups_are_kept(tmp_path):
    text = "Item,Group,Mass (kg),LCG,VCG,Aft limit,Fwd limit,FSM (t.m)\nOil,fuel,5000,12,1,10,14,40"
    (weight,) = read_weights(written(tmp_path, "a.csv", text))
    assert weight == Weight("Oil", 5, (12, 0, 1), 40, "fuel", (10, 14))


@pytest.mark.parametrize(
    "rows",
    [
        ROWS + "Total,1000,51,0.4,5.6\n",
        "TOTAL,1000,,,\n" + ROWS,
        ROWS + ",1000,51,0.4,5.6\n",
        ROWS + "Razem,1000,130,1,15\n",
        f"100 Empty ship,{LIGHT}" + ROWS,
        f"{STEEL}{ENGINE}Lightship,600.1,44.99,0,4.67\n{CARGO}Deadweight,400,60,1,7\n"
        "Displacement,1000,51,0.4,5.6\n",
        f"{STEEL}Hull total,500,50,0,5\n{ENGINE}Machinery total,100,20,0,3\n{CARGO}",
        f"Hull,{LIGHT}{ROWS}Grand total,1000,51,0.4,5.6\n",
        f"{STEEL}{CARGO}{ENGINE}Total fixed,{LIGHT}Total loose,400,60,1,7\n",
        "plate,8,45,0,4.6666667\n" * 75 + f"Structure,{LIGHT}{CARGO}",
        f"{STEEL}{ENGINE}Total cargo,400,60,1,7\n",
    ],
)
def test_a_sum_is_left_out_wherever_it_stands(tmp_path, rows):
    found, said = read(written(tmp_path, "a.csv", HEADER + rows))
    has_own_total = any(name in rows for name in ("otal,1000,51", "TOTAL", "ment,1000", "\n,1000"))
    assert found == approx(WHOLE) and ("row " in said) != has_own_total


def test_a_centre_tank_like_its_two_wings_is_counted(tmp_path):
    rows = "P,50,40,3,1\nS,50,40,-3,1\nC,100,40,0,1\nDisplacement pump,1,40,0,1\n"
    found, said = read(written(tmp_path, "a.csv", HEADER + rows))
    assert found[0] == 201 and 'may be a sum: row 4 ("C")' in said


def test_a_total_that_does_not_add_up_is_told(tmp_path):
    found, said = read(written(tmp_path, "a.csv", HEADER + ROWS + "Total,1050,51,0.4,5.6"))
    assert found == approx(WHOLE) and "is 1050 t, which no rows add up to" in said


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,2", 'no header with the columns mass, x, z. Its headings are "a", "b"'),
        ("name,mass,x,z\nhull,heavy,1,2", 'row 2, mass is "heavy"'),
        ("name,mass,x,z\nhull,5,1,", "z is missing"),
        ("name,mass,x,z\nhull,,1,2", "mass is missing"),
        ("name,mass (stone),x,z\nhull,5,1,2", r"stone.*is not known"),
        ("name,mass,x,z\n,,,above deck\nhull,5,1,2", "deck"),
        ("name,mass,x,z\nhull,5,5,1,2", "more cells than the header"),
    ],
)
def test_what_is_truly_unclear_is_refused_with_its_cause(tmp_path, text, message):
    with pytest.raises(ShipError, match=message):
        read_weights(written(tmp_path, "a.csv", text))


def test_the_user_can_say_what_the_headings_mean(tmp_path, run, box_file):
    path = written(tmp_path, "a.csv", "Q;Poids, kg;U;V;W\n7;6e5;45;0;4\n9;4e5;60;-1;8")
    columns = {"Poids, kg": "mass", "U": "x", "V": "y (+starboard)", "E": "z", "Q": "skip"}
    assert read(path, columns=columns) == (approx(WHOLE), "")
    told = ",".join(map("=".join, columns.items()))
    found = run("inspect", box_file(), "--weights", path, "--columns", told, "--json").json
    assert '"V" is y (m) (+starboard)' in found["tables"][0]
    assert found["tables"][-1] == "a.csv: It has 2 weights: 1000 t at (51, 0.4, 5.6)."
    with pytest.raises(ShipError, match='no heading "Pds"'):
        read_weights(path, columns={"Pds": "mass"})


def test_sheets_are_added_chosen_or_named(tmp_path, box, run):
    parts = {"Light": HEADER + STEEL + ENGINE, "Load": HEADER + CARGO}
    path = workbook(tmp_path / "a.xlsx", ["Old"], Cover="MV Example", Old=HEADER + STEEL, **parts)
    found, said = read(path)
    assert found == approx(WHOLE) and '"Light", "Load" are added up' in said
    assert 'left the figures on "Old"' in said
    assert read(path, sheet="old") == (approx((500, 50, 0, 5)), "")
    assert read(path, sheet="Light, Load") == read(path, sheet="*") == (approx(WHOLE), "")
    ship = box('[[loading]]\nname = "b"\nweights_file = "a.xlsx"\nsheet = "Light"')
    assert total(ship.loading("b").weights)[0] == 600
    found = run("float", "barge", "--weights", path, "--sheet", "Light,Load", "--json").json
    assert found["displacement"] == approx(1000)
    with pytest.raises(ShipError, match=r'no sheet "Lod".*Did you mean "Load"'):
        read_weights(path, sheet="Lod")


def test_sheets_that_may_be_alternatives_are_never_added(tmp_path):
    found, said = read(workbook(tmp_path / "a.xlsx", Out=HEADER + ROWS, Home=HEADER + STEEL))
    assert found == approx(WHOLE) and 'left the figures on "Home"' in said
    summary = HEADER + "Light,600,45,0,4.7\n"
    for sheets in (
        {"Sums": summary, "Light": HEADER + STEEL},
        {"A": summary, "Rev 2": HEADER + ROWS},
    ):
        found, said = read(workbook(tmp_path / "b.xlsx", **sheets))
        assert found[0] == 600 and "not confirmed" in said


def test_what_a_workbook_hides_strikes_out_or_adds_up_is_named(tmp_path):
    book = openpyxl.load_workbook(
        workbook(tmp_path / "a.xlsx", A=HEADER + ROWS + "All,=SUM(B2:B4)")
    )
    sheet = book.active
    sheet.row_dimensions[2].hidden, sheet["B3"].font = True, Font(strike=True)
    sheet["XFD9"].font = sheet["A1048576"].font = Font(bold=True)
    book.save(tmp_path / "a.xlsx")
    found, said = read(tmp_path / "a.xlsx")
    assert found == approx(WHOLE) and "hidden or struck through" in said


def test_pendulums_keep_the_file_s_order_and_count_from_the_first_reading(tmp_path):
    text = "Shift,Mass (kg),Distance,Deflection fwd (mm),Deflection aft (mm)\n0,,,100,200\n"
    path = written(tmp_path, "a.csv", text + "1,900,6 S,196,287\n2,900,6 P,101,199\n")
    with pytest.warns(MetacentreWarning, match="count from those in row 2"):
        first, second = read_shifts(path)
    assert (first.mass, first.distance, *first.deflections) == approx((0.9, 6, 0.096, 0.087))
    assert (second.distance, *second.deflections) == approx((-6, 0.001, -0.001))


MASS_UNITS = {"t": 1, "kg": 1e-3, "lb": 0.45359237e-3, "long tons": 1.0160469088}
LENGTH_UNITS = {"m": 1, "mm": 1e-3, "ft": 0.3048}
WORDS = (
    ["Item", "Weight", "LCG", "TCG", "VCG", "Total"],
    ["Description", "Mass", "X", "Y", "Z", "Sub-total"],
    ["Nazwa", "Ciężar", "Xg", "Yg", "Zg", "Razem"],
    ["Benennung", "Masse", "xs", "ys", "zs", "Summe"],
)


def styled(weights, draw):
    """Rows of cells, in a style drawn at random."""
    *names, sum_word = draw.choice(WORDS)
    (mass, per_mass), (length, per_length) = (
        draw.choice([*units.items()]) for units in (MASS_UNITS, LENGTH_UNITS)
    )
    units, sign, count = ["", mass, *[length] * 3], draw.choice((1, -1)), draw.choice((1, 4))
    names[3] += draw.choice([" (+ve stbd)", " +S", ", positive to starboard"]) * (sign < 0)
    names[1] = "Unit mass" if count > 1 else names[1]

    def row(name, mass, x, y, z, count=count):
        lengths = (one / per_length for one in (x, sign * y, z))
        return [name, mass / per_mass / count, *lengths, count]

    place = draw.choice(("in", "under", "title"))
    head = [
        [
            f"{name} [{unit}]" if unit and place == "in" else name
            for name, unit in zip(names, units, strict=True)
        ]
    ]
    head = [[*head[0], "Qty"]] + [["-", *units[1:], "-"]] * (place == "under")
    body, sums = [], draw.choice(("", "over", "under"))
    for number, group in enumerate((weights[:3], weights[3:])):
        own = [row(one.name, one.mass, *one.cog) for one in group]
        line = [row(f"{sum_word} {'AB'[number]}", *total(group), 1)]
        body += line * (sums == "over") + own + line * (sums == "under")
    body += [row(sum_word, *total(weights), 1)] * draw.randint(0, 1)
    order = draw.sample(range(6 if count > 1 else 5), 6 if count > 1 else 5)
    title = f"Weights in {mass} and lengths in {length}" if place == "title" else "Hull 12"
    return [[title], [], *([one[at] for at in order] for one in (*head, *body))]


def as_text(rows, draw):
    delimiter, mark = draw.choice([",.", ";,", "\t.", "\t,", ";."])
    group, negative = draw.choice(["", " ", ".,"[mark == "."]]), draw.choice(["-{}", "({})", "{}-"])

    def cell(value):
        if not isinstance(value, float):
            return f'"{value}"'
        digits = f"{abs(value):_.7f}".replace(".", mark).replace("_", group)
        return '"' + (negative if value < 0 else "{}").format(digits) + '"'

    return "\n".join(delimiter.join(map(cell, row)) for row in rows)


@pytest.mark.parametrize("seed", range(10))
def test_one_list_in_any_style_gives_one_answer(tmp_path, seed):
    draw = random.Random(seed)
    for _ in range(20):
        places = [(draw.uniform(0, 99), draw.uniform(-9, 9), draw.uniform(0, 12)) for _ in range(7)]
        weights = [Weight(f"part {n}", draw.uniform(1, 900), cog) for n, cog in enumerate(places)]
        rows = styled(weights, draw)
        if draw.random() < 0.2:
            path = workbook(tmp_path / "a.xlsx", Cover="MV Example", List=rows)
        else:
            path = written(tmp_path, "a.csv", as_text(rows, draw))
        assert read(path)[0] == approx(total(weights), abs=1e-5), rows


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            HEADER + ROWS + "Weights to remove,,,,\nCrane,5,9,0,9\nOn,,,,\nCrane,5,9,0,9",
            "Taken off",
        ),
        (HEADER + "HULL,500,50,0,5\n" + ROWS, '"HULL"'),
        (HEADER + "100 Ship,590,45,0,4.7\n110 " + STEEL + "120 " + ENGINE + CARGO, '"100 Ship"'),
        ("Plate thickness in mm\n" + HEADER.replace(" (m)", "") + ROWS, "may bear on the figures"),
        ("LCF is measured from midships\n" + HEADER + ROWS, "may bear on the figures"),
        ("Nazwa,Masa,X,Y,Burta,Z\nA,600,45,1,P,4\nB,400,60,2.5,L,8\n", ""),
        ("Item,Mass,LCG,TCG,VCG\nA port,600,45,-1,4\nB stbd,400,60,2.5,8\n", "the other side"),
    ],
)
def test_what_titles_sections_and_names_say(tmp_path, text, words):
    found, said = read(written(tmp_path, "a.csv", text))
    assert found == approx(WHOLE) and words in said


def test_a_sum_of_rounded_masses_is_still_known(tmp_path):
    rows = "System,22.7,107.6,0,4\nPump,1.1,22,0,4\nPipes,21.6,111.8,0,4\n"
    assert read(written(tmp_path, "a.csv", HEADER + rows))[0][0] == approx(22.7)


def test_a_unit_or_a_side_that_only_a_cell_s_format_shows(tmp_path):
    path = workbook(tmp_path / "a.xlsx", A="Item,Mass,LCG,TCG,VCG\nA,6e5,45,1,4\nB,4e5,60,-2.5,8")
    book = openpyxl.load_workbook(path)
    for row in "23":
        book.active[f"B{row}"].number_format = '#,##0 "kg"'
        book.active[f"D{row}"].number_format = '0.0"S";0.0"P"'
    book.save(path)
    assert read(path) == (approx(WHOLE), "")


def breakdown(draw, stands_over):
    """Parts in systems in groups, whose sums are rounded and not named as totals."""

    def with_sum(name, rows, parts):
        mass, *centre = total(parts)
        own = [name, round(mass, 1), *np.round(centre, 2)]
        return [own, *rows] if stands_over else [*rows, own]

    rows, parts = [], []
    for group in range(4):
        own_rows, own_parts = [], []
        for system, size in enumerate(draw.sample([1, 1, 2, 2, 5, 9], 6)):
            centres = [[round(draw.uniform(1, 12), 2) for _ in "xyz"] for _ in range(size)]
            items = [Weight("Part", round(draw.uniform(0.5, 4), 3), one) for one in centres]
            listed = [[f"Part {n}", one.mass, *one.cog] for n, one in enumerate(items)]
            own_rows += with_sum(f"System {group}{system}", listed, items)
            own_parts += items
        rows += with_sum(f"Group {group}", own_rows, own_parts)
        parts += own_parts
    return with_sum("LIGHTSHIP", rows, parts), parts


@pytest.mark.parametrize("stands_over", [True, False])
@pytest.mark.parametrize("seed", range(5))
def test_a_small_sum_hides_none_of_those_over_it(tmp_path, seed, stands_over):
    rows, parts = breakdown(random.Random(seed), stands_over)
    text = HEADER + "".join(",".join(map(str, row)) + "\n" for row in rows)
    assert read(written(tmp_path, "a.csv", text))[0] == approx(total(parts), abs=2e-3, rel=2e-3)


FROM_MIDSHIPS = PLAIN + "Steel,500,0,0,5\nEngine,100,-30,0,3\nCargo,400,10,1,7\n"
TO_STARBOARD = PLAIN + ROWS.replace(",1,", ",-1,")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x forward; y to starboard; z up\n" + TO_STARBOARD, "y to starboard"),
        ("Axes: X fwd / Y stbd / Z up\n" + TO_STARBOARD, "Y stbd"),
        ("x = 0 at midships\n" + FROM_MIDSHIPS, "midships"),
        ("LCG w.r.t. midship\n" + FROM_MIDSHIPS, "midships"),
        ("Negative LCG values are aft of midships\n" + FROM_MIDSHIPS, "positive forward"),
        ("LCG: - aft / + fwd of midships\n" + FROM_MIDSHIPS, "positive forward"),
        ("Steel density in kg/m3\n" + PLAIN + ROWS, ""),
        ("Longitudinal A\n" + PLAIN + ROWS, ""),
        ("Imperial units\n" + PLAIN + ROWS, "may bear on the figures"),
        (HEADER + ROWS + "\nA margin of 5% is to be added", "may bear on the figures"),
        (HEADER + ROWS + "KG margin,0,0,0,0.15", "is not applied"),
        (HEADER + ROWS + "Free surface correction,,,,0.12", "is not applied"),
        (HEADER[:-1] + ",FSM\n" + ROWS + "Total,1000,51,0.4,5.6,300", "is not applied"),
        (HEADER + ROWS + "of which aluminium,40,30,0,12", "Left out"),
        (HEADER + ROWS + "Displacement at design draught,1020,51,0,2", "no rows add up to"),
        (HEADER + ROWS.replace("Engine", "Engine (removed)"), "despite its words"),
        (HEADER + ROWS.replace("Cargo", "Cargo (S)"), "other side"),
        (HEADER[:-1] + ",Include\n" + ROWS.replace("\n", ",x\n") + "Option,9,1,0,1,", "Option"),
        (HEADER[:-1] + ",Total weight\n" + ROWS.replace("\n", ",550\n"), "disagree"),
        (HEADER[:-1] + ",Group\n" + ROWS + "Old,5,9,0,9,Deduct\nNew,5,9,0,9,Add", "Taken off"),
        ("Lp.;Nazwa;Masa;X;Y;Z\n1.;A;600;45;0;4\n1.1;B;400,0;60;1;8", ""),
        ("Item\tMass (kg)\tLCG\tTCG\tVCG\nA\t600,000\t45.0\t0\t4\nB\t400,000\t60\t1\t8", ""),
    ],
)
def test_what_a_note_or_a_row_says_is_used_or_named(tmp_path, box, text, words):
    found, said = read(written(tmp_path, "a.csv", text), box())
    assert found == approx(WHOLE) and words in said


def test_what_one_sheet_says_is_not_lost_on_the_next(tmp_path):
    path = workbook(tmp_path / "a.xlsx", A="All weights in kg\n" + PLAIN + STEEL, B=PLAIN + CARGO)
    assert '"A" says "kg", which is not applied to "B"' in read(path, sheet="*")[1]
    old = "Winch,5,9,0,9\n"
    path = workbook(tmp_path / "b.xlsx", Ship=HEADER + ROWS + old, Removed=HEADER + old)
    assert read(path, sheet="*")[0] == approx(WHOLE)
