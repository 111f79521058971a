"""A reading that rests on a guess leaves every verdict incomplete, until it is confirmed."""

import re
import shlex
import tomllib

import openpyxl
import pytest
from pytest import approx

from metacentre import hydro
from metacentre.models import Loading, ShipError, Weight, load_ship, read_shifts, read_weights
from metacentre.models.edits.loadings import keys_of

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

HULL = "format = 1\ndownflooding_angle = 60\n[hull]\nbox = [0, 100, -6, 6, 0, 12]\n"
OWN_TOTAL = "Total,1000,51,0.4,5.6\n"
# She floats at 5 m with a GM of 1.4 m.
SOUND = HEADER + "Steel,4000,50,0,4\nDeck cargo\nCargo,2150,50,0,2.57\n"


def with_column(heading, *cells):
    rows = (f"{row},{cell}\n" for row, cell in zip(ROWS.splitlines(), cells, strict=True))
    return f"{HEADER[:-1]},{heading}\n" + "".join(rows)


# In each the weights are those of WHOLE. The list's own total can bear these out.
GUESSED_ROWS = {
    "a title between": HEADER + STEEL + "Machinery\n" + ENGINE + CARGO,
    "a subtotal": HEADER + STEEL + ENGINE + "Lightship," + LIGHT + CARGO,
    "a distant subtotal": HEADER + ENGINE + CARGO + STEEL.replace("Steel", "Lightship")
    + "Deadweight,500,52,0.8,6.2\n",
    "a second header": HEADER + STEEL + HEADER + ENGINE + CARGO,
    "less": HEADER + ROWS + "Winch,5,9,0,9\nLess:\nOld winch,5,9,0,9\n",
    "removed under a header": f"{HEADER}{ROWS}Winch,5,9,0,9\nRemoved\n{HEADER}Boom,5,9,0,9\n",
    "remarks": with_column("Remarks", "weighed", "", "by the bill"),
    "a use": with_column("Use", "structure", "propulsion", "payload"),
    "a unit of count": with_column("Unit", "lot", "set", "m3"),
    "a quantity for information": with_column("Qty", 1, 2, 40),
    "numbers with gaps": with_column("No.", 1, 4, 9),
    "a tank by its fill": with_column("Fill %", "", "", "") + "Fuel,,,,,80\n",
    "a line of results": HEADER + ROWS + ",,Draught,2.1,m\n",
}  # fmt: skip
# The list's own total would share these guesses.
ASSUMED = {
    "a price": with_column("Qty,Total", "1,9000", "2,800", "40,70"),
    "a second mass": with_column("Weight with margin (t)", 550, 110, 440),
    "two heights": with_column("Vert", 1, 2, 3),
    "a free surface in words": with_column("FSM", "", "max", ""),
    "an origin that is not known": HEADER.replace("LCG (m)", "LCG (m) (from transom)") + ROWS,
    "either sign": HEADER.replace("TCG (m)", "TCG (m) (P/S)") + ROWS,
    "tons": HEADER.replace("(t)", "(tons)") + ROWS,
    "fore and aft": HEADER + ROWS.replace(",50,", ",50f,"),
    "other axes": "Y is up\n" + PLAIN + ROWS,
    "two signs": "y to port\nTCG positive to starboard\n" + PLAIN + ROWS,
    "a margin to add": "A margin of 5% is to be added\n" + HEADER + ROWS,
    "a margin as a share": HEADER + ROWS + "Margin,5%,,,\n",
    "a unit part of the way down": PLAIN + STEEL + "Outfit (in kg),,,,\n" + ENGINE + CARGO,
    "a title that takes all off": "Weights to remove\n" + HEADER + ROWS,
    "a correction in metres": with_column("Free surface (m)", "", 0.8, ""),
    "a free surface in a title": "FSM total = 640 t.m\n" + HEADER + ROWS,
    "a weight in a note": HEADER + ROWS + "Crane of 12 t to follow\n",
    "a figure in the header": with_column("FSM total,900", "", "", ""),
    "a datum": "Datum,DWL\n" + HEADER + ROWS,
    "a name that takes off": HEADER + ROWS.replace("Engine", "Engine (deduct)"),
    "a name on the other side": HEADER + ROWS.replace("Cargo", "Hold 1 S"),
    "a corrected KG": HEADER + ROWS + "KG fluid,,,,5.9\n",
    "inertias": with_column("Inertia (m4)", "", 75, ""),
    "a margin in per cent": HEADER + ROWS.replace("Engine", "Margin (%)"),
    "a name that comes off": HEADER + ROWS.replace("Engine", "Old engine out"),
    "a zero in a title": "Z = 0 at tank top\n" + HEADER + ROWS,
    "a third part of the origin": "Origin: AP / CL / tank top\n" + HEADER + ROWS,
    "a zero point": "Zero point: AP at DWL\n" + HEADER + ROWS,
    "an origin in a remark": with_column("Notes", "Heights are relative to the tank top", "", ""),
    "an origin as a reference": with_column("Ref", "baseline", "baseline", "above main deck"),
    "an origin in a name": HEADER + ROWS.replace("Cargo", "Cargo (VCG above main deck)"),
    "the mass of each": HEADER + ROWS.replace("Cargo", "Containers each (40 off)"),
    "so many times the mass": HEADER + ROWS.replace("Cargo", "Modules 3 x 400 t"),
    "a total of nothing": HEADER + ROWS + "Total fixed,570,45,0,4.6\n",
}
GUESSED = GUESSED_ROWS | ASSUMED


def reading_of(run, path, *options):
    ship = written(path.parent, "hull.toml", HULL)
    (reading,) = run("inspect", ship, "--weights", path, *options, "--json").json["readings"]
    return reading


@pytest.mark.parametrize(
    "text",
    [
        HEADER + ROWS,
        "MV Example, departure from port\n\n" + HEADER + ROWS,
        "Origin: AP / CL / baseline\n" + HEADER + ROWS,
        HEADER + ROWS.replace("Steel", "Steel above main deck").replace("Cargo", "4 x 100 t each"),
        with_column("Date", "May", "June", "July"),
        with_column("No.", 1, 2, 3),
        HEADER + ROWS + "Total,1000,,,\n",
    ],
)
def test_a_plain_table_needs_no_confirmation(tmp_path, text):
    assert read(written(tmp_path, "a.csv", text)) == (approx(WHOLE), "")


@pytest.mark.parametrize("names", [("Lightship", "Cargo"), ("Cargo", "Lightship")])
def test_a_load_that_is_just_like_the_lightship_is_no_part_of_it(tmp_path, names):
    text = HEADER + "".join(f"{name},1000,50,0,6\n" for name in names)
    assert read(written(tmp_path, "a.csv", text)) == (approx((2000, 50, 0, 6)), "")


def test_a_lightship_that_holds_cargo_gear_is_still_a_sum(tmp_path):
    text = HEADER + STEEL + ENGINE.replace("Engine", "Cargo gear") + "Lightship," + LIGHT + CARGO
    assert read(written(tmp_path, "a.csv", text))[0] == approx(WHOLE)


@pytest.mark.parametrize("name", GUESSED)
def test_a_guess_gets_one_notice_with_the_total_as_read(tmp_path, name):
    with pytest.warns(UserWarning) as caught:
        weights = read_weights(written(tmp_path, "a.csv", GUESSED[name]))
    (notice,) = (warning.message.notice for warning in caught)
    assert total(weights) == approx(WHOLE)
    assert notice.level == "doubt" and "1000 t at (51, 0.4, 5.6)" in notice.text
    assert {weight.unconfirmed for weight in weights} == {notice}


@pytest.mark.parametrize("name", GUESSED)
def test_its_own_total_confirms_only_what_it_can_test(tmp_path, name):
    found, said = read(written(tmp_path, "a.csv", GUESSED[name] + OWN_TOTAL))
    assert found == approx(WHOLE) and ("not confirmed" in said) == (name in ASSUMED)


@pytest.mark.parametrize(
    "row",
    ["Total,1000,,,", "Total,1001,51,0.4,5.6", "Total,1000,51,0.4,5.8", "Ship,1000,51,0.4,5.6"],
)
def test_a_row_that_lacks_the_mass_the_centre_or_the_name_of_a_total_confirms_nothing(
    tmp_path, row
):
    found, said = read(
        written(tmp_path, "a.csv", GUESSED["a title between"].replace("500", "500.1") + row)
    )
    assert found[0] == approx(1000.1) and "not confirmed" in said


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEADER + ROWS + "Lightship,980,50.5,0,5.6", "may be a sum"),
        (HEADER + ROWS + "Empty ship,1050,51,0.4,5.6", "may be a sum"),
        (f"{HEADER}Lightship,{LIGHT}Fuel,9,9,0,1\n\nLightship,{LIGHT}", "different conditions"),
        (HEADER + "Fuel 1,300,57,0,1\nFuel 2,100,57,0,3\nBunkers,400,57,0,2", "may be a sum"),
        (with_column("FSM", "", 40, "") + OWN_TOTAL[:-1] + ",640", "is not applied"),
        ("name\tmass (kg)\tx\tz\na\t500.000\t1\t2", "may part thousands"),
        ("name,mass,x from midships,z\nhull,5,1,2", "which the ship does not place"),
        ("name,mass,x,Athwart,z\nhull,5,1,0.5,2\nTotal,5,1,0.5,2", 'not read: "Athwart"'),
        ("Profile dimensions in mm\n" + PLAIN + ROWS + OWN_TOTAL, 'Took "mm"'),
    ],
)
def test_what_may_be_misread_is_never_plain(tmp_path, text, words):
    said = read(written(tmp_path, "a.csv", text))[1]
    assert words in said and "not confirmed" in said


def test_a_stated_total_confirms_a_reading_and_refuses_any_other(tmp_path):
    path = written(tmp_path, "a.csv", GUESSED["less"])
    assert read(path, total=1000) == read(path, total=(1000, (51, 0.4, 5.6))) == (approx(WHOLE), "")
    for wrong in (1001, 999.9, (1000, (51, 0.4, 5.5)), (1000, (51, -0.4, 5.6))):
        with pytest.raises(ShipError, match=r"It adds up to 1000 t at .*its stated total is"):
            read_weights(path, total=wrong)


def test_a_stated_total_does_not_silence_the_list_s_own(tmp_path):
    path = written(tmp_path, "a.csv", HEADER + ROWS + "Total,1050,51,0.4,5.6")
    said = read(path, total=(1000, (51, 0.4, 5.6)))[1]
    assert "is 1050 t" in said and "not confirmed" not in said


def test_stated_rows_are_applied_as_they_are(tmp_path):
    text = HEADER + ROWS + "Ashore\nBoat,5,9,0,9\nLess skilled crew,5,9,0,9\n"
    path = written(tmp_path, "a.csv", text)
    assert read(path, skip_rows="5-7") == (approx(WHOLE), "")
    assert read(path, rows="2-", deduct_rows="7") == (approx(WHOLE), "")
    assert read(path, rows="2-", deduct_rows="none")[0][0] == 1010
    found, said = read(path, rows="2-4")
    assert found == approx(WHOLE) and "not read: 6" in said and "not confirmed" not in said
    found, said = read(written(tmp_path, "b.csv", HEADER + ROWS + OWN_TOTAL), rows="2-5")
    assert found[0] == 2000 and "may be a sum" in said and "not confirmed" in said


def test_rows_to_deduct_that_have_moved_are_named(tmp_path):
    path = written(tmp_path, "a.csv", GUESSED["less"])
    assert 'its words: row 7 ("Old winch")' in read(path, rows="2-", deduct_rows="5")[1]


def test_a_mass_that_a_workbook_shows_in_per_cent_is_named(tmp_path):
    path = workbook(tmp_path / "a.xlsx", A=HEADER + ROWS + "Margin,0.05,50,0,6")
    book = openpyxl.load_workbook(path)
    book.active["B5"].number_format = "0%"
    book.save(path)
    assert "may be a percentage" in read(path)[1]


def test_rows_can_be_stated_for_each_sheet(tmp_path):
    path = workbook(tmp_path / "a.xlsx", A=HEADER + ROWS, B=HEADER + STEEL + CARGO)
    assert read(path, sheet="*", skip_rows="A!4, b!2") == (approx(WHOLE), "")
    with pytest.raises(ShipError, match="name no sheet of it"):
        read_weights(path, skip_rows="C!2")


def test_a_table_with_no_header_is_read_by_its_letters(tmp_path):
    columns = dict(zip("ABCDE", ["name", "mass", "x", "y", "z"], strict=True))
    assert read(written(tmp_path, "a.csv", ROWS), columns=columns) == (approx(WHOLE), "")


def test_another_sheet_s_heading_gives_no_unit(tmp_path):
    spares = "Part,Weight (kg),Shelf\nInjector,4,A\nGasket,1,B"
    path = workbook(tmp_path / "a.xlsx", Departure=PLAIN + ROWS, Spares=spares)
    assert read(path, sheet="Departure") == (approx(WHOLE), "")
    assert 'left the figures on "Spares"' in read(path)[1]
    path = workbook(tmp_path / "b.xlsx", List=HEADER + ROWS, Tanks="Tank,FSM\nFuel,640")
    assert 'left the figures on "Tanks"' in read(path)[1]


def test_a_moment_s_origin_holds_for_its_arm(tmp_path, box):
    text = "Item,Weight,LCG,Moment (about amidships),VCG\nCrane,40,12,480,8\n"
    assert read(written(tmp_path, "a.csv", text), box())[0] == approx((40, 62, 0, 8))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"rows": "4-2"}, "names no rows"),
        ({"skip_rows": "two"}, "names no rows"),
        ({"deduct_rows": "9"}, "hold no weight"),
        ({"rows": "9"}, "lists no weights"),
        ({"columns": {"B": "z", "E": "z", "C": "mass", "D": "x"}}, "given one meaning"),
    ],
)
def test_a_statement_that_cannot_hold_is_refused(tmp_path, run, keys, message):
    ((key, value),) = keys.items()
    value = value if isinstance(value, str) else ",".join(map("=".join, value.items()))
    path = written(tmp_path, "a.csv", HEADER + ROWS)
    flag = "--" + key.replace("_", "-")
    assert message in run("inspect", "barge", "--weights", path, flag, value, code=2).err


def test_inspect_shows_the_part_of_each_row_and_column(tmp_path, run):
    path = written(tmp_path, "a.csv", "Hull 12\n" + GUESSED["less"].replace("(m)\n", "(m),Cost\n"))
    (sheet,) = reading_of(run, path)["sheets"]
    parts = ["note", "header", *["weight"] * 4, "title", "deducted"]
    assert [(row["row"], row["part"]) for row in sheet["rows"]] == [*enumerate(parts, 1)]
    assert sheet["columns"][2] == {"letter": "C", "part": "x (m) (+forward)"}
    printed = run("inspect", "barge", "--weights", path).out
    assert re.search(r"8 +deducted +Old winch +5 +9", printed)
    assert 'deduct_rows = "8"' in printed


@pytest.mark.parametrize("name", [*GUESSED, "sheets"])
def test_the_lines_and_the_options_that_inspect_prints_confirm_the_reading(tmp_path, run, name):
    if name == "sheets":
        path = workbook(tmp_path / "a.xlsx", A=HEADER + STEEL + "Sum,500", B=PLAIN + ENGINE + CARGO)
    else:
        path = written(tmp_path, "a.csv", GUESSED[name])
    lines = "\n".join(reading_of(run, path)["lines"])
    text = f'{HULL}[[loading]]\nname = "a"\nweights_file = "{path.name}"\n{lines}'
    weights = quietly(load_ship, written(tmp_path, "ship.toml", text)).loading().weights
    assert total(weights) == approx(WHOLE) and not any(weight.unconfirmed for weight in weights)
    options = shlex.split(run("inspect", "hull.toml", "--weights", path).out.splitlines()[-1])
    assert reading_of(run, path, *options)["status"] == "confirmed"


@pytest.mark.parametrize(
    ("text", "flag", "wanted"),
    [
        (GUESSED["a title between"], "--total", WHOLE),
        ("Item,Qty,Mass,LCG,TCG,VCG\nA,3,200,45,0,4\nB,20,20,60,1,8\n", "--columns", WHOLE),
        ("Item,Mass,LCG,Trans. Arm,VCG\n" + ROWS.replace(",1,", ",-1,"), "--columns", WHOLE),
        (PLAIN + "A,600,5a,0,4\nB,400,10f,1,8\n", "--columns", WHOLE),
        (HEADER + ROWS + "Lpp,100\n", "--skip-rows", WHOLE),
        (HEADER + ROWS + "Draught,deep,1,2,3\n", "--skip-rows", WHOLE),
        ("Item,Poids,LCG,TCG,VCG\nA,6e5,45,0,4\nB,4e5,60,1,8", "--columns", WHOLE),
        ("Item,Mass (stone),LCG,TCG,VCG\nA,6e5,45,0,4\nB,4e5,60,1,8", "--columns", WHOLE),
    ],
)
def test_each_option_that_a_message_prints_cures_it(tmp_path, run, text, flag, wanted):
    path, ship = written(tmp_path, "a.csv", text), written(tmp_path, "hull.toml", HULL)
    try:
        message = read(path, load_ship(ship))[1]
    except ShipError as error:
        message = str(error)
    value = re.search(rf'{flag} ("[^"]+"|[\d.]+)', message)[1].strip('"')
    reading = reading_of(run, path, flag, value)
    stated = tomllib.loads(reading["lines"][-1])["weights_total"]
    assert reading["status"] != "unconfirmed"
    assert (stated["mass"], *stated["cog"]) == approx(wanted)


def test_the_cures_for_sheets_origins_and_unheaded_columns_work(tmp_path, box):
    path = workbook(tmp_path / "a.xlsx", A=HEADER + STEEL, B=HEADER + ENGINE + CARGO + "Lpp,100")
    with pytest.raises(ShipError, match='--skip-rows "B!4"'):
        read_weights(path)
    assert read(path, sheet="A,B", skip_rows="B!4") == (approx(WHOLE), "")
    path = written(tmp_path, "b.csv", HEADER[:-1] + ",,\n" + ROWS.replace("5\n", "5,,60\n", 1))
    assert 'not read: "column G"' in read(path)[1]
    assert read(path, columns={"column G": "skip"}) == (approx(WHOLE), "")
    path = written(tmp_path, "c.csv", "Mass,Arm from midships,VCG\n600,-5,4\n400,10,8")
    assert 'call it "x from midships"' in read(path, box(), columns={"B": "x"})[1]
    assert read(path, box(), columns={"B": "x from midships"})[0] == approx((1000, 51, 0, 5.6))
    with pytest.raises(ShipError, match='give the column "from the origin"'):
        read_weights(path, columns={"B": "x (m) from midships"})
    assert read(path, columns={"B": "x (m) from the origin"}) == (approx((1000, 1, 0, 5.6)), "")


USES = {
    "loading": '[[loading]]\nname = "a"\nweights_file = "a.csv"\n{}\n',
    "extends": '[[loading]]\nname = "a"\nextends = "b"\n'
    '[[loading]]\nname = "b"\nweights_file = "a.csv"\n{}\n',
    "lightship": '[lightship]\nweights_file = "a.csv"\n{}\n[[loading]]\nname = "a"\n',
}


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("confirmation", ["", "weights_total = 6150", 'rows = "2-"'])
def test_no_verdict_is_complete_until_its_list_is_confirmed(tmp_path, use, confirmation):
    written(tmp_path, "a.csv", SOUND)
    ship = quietly(load_ship, written(tmp_path, "s.toml", HULL + USES[use].format(confirmation)))
    check = quietly(hydro.check, ship)
    assert check.passed and check.complete == bool(confirmation)
    for result in (quietly(hydro.strength, ship), quietly(hydro.dock, ship)):
        assert any("not confirmed" in words for words in result.not_judged) != bool(confirmation)


def test_the_doubt_stays_with_the_weights_wherever_they_go(tmp_path, run):
    path, hull = written(tmp_path, "a.csv", SOUND), written(tmp_path, "hull.toml", HULL)
    ship = load_ship(hull)
    loading = Loading("mine", quietly(read_weights, path))
    assert not hydro.check(ship, loading).complete
    assert not run("check", hull, "--weights", path, "--json").json["complete"]
    assert run("check", hull, "--weights", path, "--total", 6150, "--json").json["complete"]
    run("inspect", hull, "--save", "hull.stl")
    run("new", "hull.stl", "--weights", path, "-o", "new.toml")
    copied = quietly(load_ship, tmp_path / "new.toml")
    assert total(copied.loading().weights) == approx(total(loading.weights))
    assert any('copied from "a.csv"' in words for words in hydro.check(copied).not_judged)
    assert keys_of(ship, loading)["weights"][0]["unconfirmed"] == "a.csv"


def test_strips_are_confirmed_by_their_weight_s_own_mass(tmp_path):
    written(tmp_path, "s.csv", "x from,x to,mass\n0,50,500\nFore body\n50,100,500\nTotal,,1000\n")
    written(tmp_path, "a.csv", HEADER + "Steel,1010,50,0,5\n")

    def lightship(keys):
        text = f'{HULL}[lightship]\ndistribution = "s.csv"\n{keys}'
        return quietly(load_ship, written(tmp_path, "s.toml", text))

    assert not lightship("mass = 1000\ncog = [50, 0, 5]").lightship.unconfirmed
    assert lightship("mass = 1010\ncog = [50, 0, 5]").lightship.unconfirmed
    ship = lightship('weights_file = "a.csv"')
    (line,) = hydro.inspect(ship).readings[1].lines
    assert ship.lightship.unconfirmed
    assert not lightship(f'weights_file = "a.csv"\n{line}').lightship.unconfirmed


def test_shifts_are_confirmed_by_the_lines_that_inspect_prints(tmp_path):
    text = "Readings since the previous shift\nMass,Distance from CL,Deflection aft (mm),Tape\n"
    text += "20,5,46,a\nAfter lunch\n20,-5,0,b\n20,-5,-46,c\n20,5,0,d\n"
    written(tmp_path, "s.csv", text)
    test = f'{HULL}[inclining]\ndraughts = [5, 5]\npendulums = [4]\nshifts_file = "s.csv"\n'
    ship = quietly(load_ship, written(tmp_path, "a.toml", test))
    assert any("not confirmed" in words for words in quietly(hydro.incline, ship).not_judged)
    lines = "\n".join(hydro.inspect(ship).readings[0].lines)
    confirmed = load_ship(written(tmp_path, "b.toml", test + lines)).inclining.shifts
    assert confirmed == ship.inclining.shifts and not any(s.unconfirmed for s in confirmed)
    assert len(quietly(read_shifts, tmp_path / "s.csv", skip_rows="6-7")) == 2


def test_a_weight_that_is_taken_off_keeps_the_centre_that_its_moments_give(tmp_path):
    path = written(tmp_path, "a.csv", "Item,Mass,L.Mom,V.Mom\nShip,100,5000,500\nBoat,2,40,18")
    assert read_weights(path, deduct_rows="3")[1] == Weight("Boat", -2, (20, 0, 9))


def test_a_closing_total_confirms_whatever_it_is_named(tmp_path):
    text = HEADER + STEEL + ENGINE + "Total," + LIGHT + CARGO
    path = written(tmp_path, "a.csv", text + OWN_TOTAL.replace("Total", "Total with cargo"))
    assert read(path) == (approx(WHOLE), "")


def test_a_column_for_each_direction_needs_its_origin(tmp_path):
    text = "Item,Weight (t),LCG fwd (m),LCG aft (m),VCG (m)\nHull,165,,1.8,3\nGear,8,3,,5\n"
    assert "not confirmed" in read(written(tmp_path, "a.csv", text))[1]


def test_a_sheet_with_a_comma_in_its_name_can_be_stated(tmp_path):
    book = openpyxl.Workbook()
    for sheet, rows in ((book.active, STEEL), (book.create_sheet("Deck, gear"), ENGINE + CARGO)):
        for line in (HEADER + rows).splitlines():
            sheet.append(line.split(","))
    book.save(tmp_path / "a.xlsx")
    stated = {"sheet": "Sheet, Deck, gear", "rows": "Sheet!2, Deck, gear!2, Deck, gear!3-"}
    assert total(read_weights(tmp_path / "a.xlsx", **stated)) == approx(WHOLE)
