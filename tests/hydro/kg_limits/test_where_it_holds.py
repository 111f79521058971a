"""A limiting KG holds across its trims, between its rows, and only under an index that passes."""

import numpy as np
import pytest
from pytest import approx

from metacentre import hydro
from metacentre.hydro.assessment.assessor import assessor_of
from metacentre.hydro.kg_limits import index_basis
from metacentre.hydro.kg_limits import limiting_curve as curves
from metacentre.hydro.kg_limits.limit_rows import band_at
from metacentre.hydro.rules.clauses import merged
from metacentre.models import Loading, load_ship
from metacentre.viewer import booklet
from metacentre.viewer.rendering import opengl

from support.files import written
from support.ships import SUBDIVIDED, room

pytestmark = pytest.mark.filterwarnings("ignore::metacentre.geometry.MetacentreWarning")
HOLED = room("hold", [40, 60, -10, 10, 0, 10], 1)
HOLED += '[[damage]]\nname = "hold"\ncompartments = ["hold"]\n'
DEEP = '[[loading]]\nname = "deep"\nweights = [{ mass = 25830, cog = [75, 0, 8] }]\n'
UNDIVIDED = SUBDIVIDED.partition("[[compartment]]")[0] + "".join(
    room(name, [x, x + 75, -12, 12, 0, 12]) for name, x in (("aft", 0), ("fore", 75))
)


@pytest.fixture
def rules(tmp_path):
    def rules(actual, least, condition="intact", more=""):
        criterion = f'[[criterion]]\nname = "own"\nactual = "{actual}"\nat_least = "{least}"\n'
        text = f'format = 1\ncondition = "{condition}"\n{criterion}{more}'
        return written(tmp_path, f"{condition}.toml", text)

    return rules


@pytest.fixture
def from_4_to_5(monkeypatch):
    monkeypatch.setattr(curves, "working_draughts", lambda *_: [4.0, 5.0])


def km(draught):
    return draught / 2 + 20**2 / 12 / draught


def damaged_km(draught):
    """With a fifth of the box's length lost, she sinks by a quarter."""
    return km(1.25 * draught)


def read(limits, draught):
    return np.interp(draught, *zip(*((row.draught, row.kg) for row in limits.rows), strict=True))


def codes(notices):
    return {notice.code for notice in notices}


@pytest.mark.parametrize("trims", [[-1.7, 2], [1.7, -2]])
def test_a_dip_between_the_ends_of_the_trims_is_found(box, rules, trims):
    intact = hydro.limiting_kg(box(), [5], rules("gm", 1), trims=trims, cores=1)
    assert intact.rows[0].kg == approx(km(5) - 1, abs=1e-4)  # KM is least on an even keel
    damaged = hydro.limiting_kg(box(HOLED), [5], rules("gm", 1, "damaged"), trims=trims, cores=1)
    level = hydro.limiting_kg(box(HOLED), [5], rules("gm", 1, "damaged"), cores=1)
    assert damaged.rows[0].kg == approx(level.rows[0].kg, abs=1e-4)


def test_a_tanker_is_damaged_at_every_trim_that_her_row_claims(box, rules):
    text = HOLED + room("cargo", [10, 30, -5, 5, 0, 5], 1) + "[particulars]\ntanker = true\n"
    text += '[[loading]]\nname = "aft"\nweights = [{ mass = 9250, cog = [49, 0, 6] }]\n'
    text += 'tanks = [{ compartment = "cargo", fill = 1, density = 1 }]\n'
    ship, options = box(text), {"rules": rules("gm", 1, "damaged"), "loading": "aft", "cores": 1}
    (row,) = hydro.limiting_kg(ship, [5], **options).rows
    assert row.least_trim == 0 and row.most_trim > 2
    assert row.kg == approx(hydro.limiting_kg(ship, [5], trim=0, **options).rows[0].kg, abs=1e-4)


@pytest.mark.parametrize(
    ("least", "gm"),
    [
        ("0.15", lambda draught: 0.15),
        ("max(0.15, 0.5 - 4 * abs(draught - 4.7))", lambda at: max(0.15, 0.5 - 4 * abs(at - 4.7))),
        ("0.15 + 2 * (draught > 4.37)", lambda draught: 0.15 + 2 * (draught > 4.37)),
    ],
    ids=["a sag", "a notch", "a step"],
)
def test_a_straight_line_between_rows_allows_no_more_than_the_rule(
    box, rules, from_4_to_5, least, gm
):
    limits = hydro.limiting_kg(box(), rules=rules("gm", least), cores=1)
    assert limits.allowance == 0.01 and "limits.gap-unsettled" not in codes(limits.omissions)
    for draught in np.arange(4001, 5000, 2) / 1000:
        assert read(limits, draught) <= km(draught) - gm(draught) + 0.006
    for row in limits.rows:
        near = (km(row.draught) - gm(row.draught + by) for by in (-1e-6, 1e-6))
        assert min(abs(row.kg - kg) for kg in near) < 1e-4


def test_it_is_so_where_damage_governs(box, rules, from_4_to_5):
    limits = hydro.limiting_kg(box(HOLED), rules=rules("gm", 1, "damaged"), cores=1)
    for draught in np.linspace(4, 5, 101):
        assert read(limits, draught) == approx(damaged_km(draught) - 1, abs=0.005)


def test_a_gap_that_reaches_the_bound_is_not_judged(box, rules, from_4_to_5, monkeypatch):
    monkeypatch.setattr(curves, "_MOST_ROUNDS", 1)
    limits = hydro.limiting_kg(box(), rules=rules("gm", 0.15), cores=1)
    assert "limits.gap-unsettled" in codes(limits.omissions)


def test_rows_that_are_asked_for_claim_nothing_between_them(box, rules):
    limits = hydro.limiting_kg(box(), [4, 5], rules("gm", 0.15), cores=1)
    assert ([row.draught for row in limits.rows], limits.allowance) == ([4, 5], None)
    assert "limits.rows-alone" in codes(limits.notices) - codes(limits.omissions)


@pytest.mark.slow
def test_the_command_the_assessment_and_the_booklet_have_the_same_rows(
    box, rules, tmp_path, monkeypatch
):
    monkeypatch.setattr(opengl, "has_opengl", lambda: False)
    ship = box(HOLED + '[booklet]\nchapters = ["limiting kg"]\n')
    options = {"rules": rules("gm", 2), "damage_rules": rules("gm", 1.6, "damaged"), "cores": 1}
    limits = hydro.limiting_kg(ship, **options)
    assert {limit.name for limit in limits.limits} == {"own", "Damage: hold"}
    findings = booklet(ship, tmp_path / "a.pdf", **options)
    for assessment in (hydro.assess(ship, **options), findings.assessment):
        results = (part.result for part in assessment.parts)
        (curve,) = (result for result in results if isinstance(result, hydro.LimitingKg))
        assert curve.rows == limits.rows


def test_no_kg_passes_under_an_index_that_fails(box):
    ship = box(DEEP, UNDIVIDED)
    limits = hydro.limiting_kg(ship, [7], "harbour", cores=1)
    assert limits.rows[0].kg is None and "limits.index-fails" in codes(limits.notices)
    voyage = hydro.assess(ship, "deep", rules="harbour", cores=1)
    assert "the subdivision index" in [failure.condition for failure in voyage.failures]


@pytest.mark.slow
def test_the_index_is_worked_out_once_and_its_account_comes_with_it(box, monkeypatch):
    ship, indices = box(DEEP, SUBDIVIDED), []

    def counted(*arguments, **options):
        indices.append(hydro.subdivision(*arguments, **options))
        return indices[-1]

    monkeypatch.setattr(index_basis, "subdivision", counted)
    assessor_of(ship, ["deep"], rules="harbour", is_one_voyage=True).first_look()
    assert not indices
    voyage = hydro.assess(ship, "deep", rules="harbour", cores=1)
    (index,) = indices
    for result in (voyage, hydro.limiting_kg(ship, [7], "harbour", cores=1)):
        assert index.omissions and codes(index.omissions) <= codes(result.omissions)
        assert merged([result.clauses, index.clauses]) == result.clauses


def test_what_only_a_lesser_damage_leaves_open_is_named(box, rules):
    text = HOLED + room("peak", [0, 5, -10, 10, 0, 10], 1)
    text += '[[damage]]\nname = "peak"\ncompartments = ["peak"]\n'
    remark = '[[not_judged]]\ntext = "Her crew."\nwhen = "freeboard > 4"\n'
    limits = hydro.limiting_kg(box(text), [4.5], rules("gm", 1, "damaged", remark), cores=1)
    assert limits.rows[0].governing == "Damage: hold"
    assert any("Her crew." in sentence for sentence in limits.not_judged)


def test_low_kgs_that_fail_a_damage_are_given(box, rules):
    too_stiff = '[[criterion]]\nname = "stiff"\nactual = "gm"\nat_most = 6\n'
    damaged = rules("gm", 1, "damaged", too_stiff)
    (row,) = hydro.limiting_kg(box(HOLED), [5], damaged, cores=1).rows
    expected = damaged_km(5) - 1, 0, damaged_km(5) - 6
    assert (row.kg, row.fails_from, row.fails_to) == approx(expected, abs=1e-3)


@pytest.mark.slow
def test_random_loadings_under_the_curve_never_fail(box, rules, from_4_to_5):
    wings = {"low": [55, 75, -10, -6, 0, 5.3], "aft": [0, 12, -10, 3, 0, 10]}
    text = '[[opening]]\nname = "vent"\nposition = [80, -8, 10.5]\n'
    for name, limits in wings.items():
        text += room(name, limits) + f'[[damage]]\nname = "{name}"\ncompartments = ["{name}"]\n'
    ship, damaged = box(text), rules("12 - heel", 0, "damaged")
    limits = hydro.limiting_kg(
        ship, None, "imo-general", damage_rules=damaged, trims=[-0.5, 0.5], cores=1
    )
    assert any(row.governing.startswith("Damage") for row in limits.rows)
    for draught, trim, lower in np.random.default_rng(26).uniform(
        [4, -0.5, 0], [5, 0.5, 1], (60, 3)
    ):
        kg = read(limits, draught) - limits.allowance - 6 * lower**6
        assert band_at(limits.rows, draught) is None
        loading = Loading.at_draught(ship, draught, kg, trim)
        assert hydro.check(ship, loading, "imo-general").passed
        assert all(hydro.damage(ship, loading, case=name, rules=damaged).passed for name in wings)


ON_COLUMNS = """format = 1
[hull]
box = [0, 80, -7.063, 7.063, 0, 2.064]
[[appendage]]
name = "aft columns"
box = [5, 19.558, 4.311, 9.815, 1.964, 5.436]
pair = true
[[appendage]]
name = "fore columns"
box = [60, 75, 4.311, 9.815, 1.964, 5.436]
pair = true
[[appendage]]
name = "deck"
box = [5, 75, -9.815, 9.815, 5.336, 7.934]
[[compartment]]
name = "void"
box = [57.257, 65.802, -7.063, 4.862, 0, 2.064]
[[opening]]
name = "vent"
pair = true
position = [17.425, 3.671, 6.175]
[[damage]]
name = "void"
compartments = ["void"]
"""


def test_a_band_in_which_only_a_stage_of_flooding_fails_is_given(tmp_path):
    ship = load_ship(written(tmp_path, "columns.toml", ON_COLUMNS))
    (row,) = hydro.limiting_kg(ship, [2.03], "marpol-28", cases=["void"]).rows

    def passes(kg):
        loading = Loading.at_draught(ship, 2.03, kg)
        return hydro.damage(ship, loading, case="void", rules="marpol-28").passed

    assert row.fails_from < 8.25 < row.fails_to < row.kg and not passes(8.25)
    assert passes(row.fails_from - 0.01) and passes(row.fails_to + 0.01)
