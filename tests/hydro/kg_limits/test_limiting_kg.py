"""A limiting KG holds for the ship's real service. test_intact.py has its values on a bare box."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from metacentre import hydro
from metacentre.geometry import MetacentreError, MetacentreWarning
from metacentre.hydro.kg_limits import limiting_curve as curves
from metacentre.hydro.kg_limits.limit_rows import band_at
from metacentre.hydro.kg_limits.limiting_curve import LimitingCurve
from metacentre.hydro.rules.loader import load_rules
from metacentre.models import Loading
from metacentre.viewer import booklet
from metacentre.viewer.rendering import opengl

from support.files import written
from support.ships import BOX_FILE, SUBDIVIDED, room

pytestmark = pytest.mark.filterwarnings("ignore::metacentre.geometry.MetacentreWarning")
BARE = BOX_FILE.partition("[[loading]]")[0]
KM = 2.5 + 20 / 3
WINGS = room("port", [30, 70, 6, 10, 0, 10], 1) + room("starboard", [30, 70, -10, -6, 0, 10], 1)
SIDE = '[[damage]]\nname = "side"\ncompartments = ["starboard"]\n'


def loading(name, mass, cog, more=""):
    return f'[[loading]]\nname = "{name}"\nweights = [{{ mass = {mass}, cog = {cog} }}]\n{more}\n'


def with_wings(density):
    tanks = ", ".join(
        f'{{ compartment = "{name}", fill = 1, density = {density} }}'
        for name in ("port", "starboard")
    )
    return WINGS + SIDE + loading("full", 10250 - 3200 * density, [50, 0, 6], f"tanks = [{tanks}]")


def limit(ship, draught=5, **options):
    return hydro.limiting_kg(ship, [draught], cores=1, **options).rows[0]


def raised_to(ship, kg):
    own = ship.loading()
    (weight,) = own.weights
    z = (10250 * kg - (10250 - weight.mass) * 5) / weight.mass
    return replace(own, weights=[replace(weight, cog=(50, 0, z))])


def test_it_takes_in_what_a_breached_tank_loses(box):
    ship = box(with_wings(1.9), BARE)
    row = limit(ship, damage_rules="marpol-28")
    assert row.kg < limit(box(WINGS + SIDE), damage_rules="marpol-28").kg - 0.1
    for step, passes in ((-0.001, True), (0.001, False)):
        assert hydro.damage(ship, raised_to(ship, row.kg + step), rules="marpol").passed is passes


def test_a_loaded_tanker_is_not_judged_with_empty_tanks(box):
    tanker = '[particulars]\ntanker = true\ndamage_rules = ["marpol-28"]\n'
    ship, empty = box(with_wings(0.8) + tanker, BARE), box(WINGS + SIDE + tanker, BARE)
    assert limit(ship, cases=["side"]).kg > limit(empty, cases=["side"]).kg + 0.5


def test_each_loading_s_inputs_count(box):
    def grain(name, moment, more=""):
        inputs = f"inputs = {{ grain_moment = {moment}, stowage_factor = 1.25 }}\n{more}"
        return loading(name, 10250, [50, 0, 6], inputs)

    sail = 'windage = [{ name = "cargo", area = 90, x = 50, z = 12 }]'
    text = grain("a", 500, sail) + grain("b", 6000) + loading("ballast", 5000, [50, 0, 5])
    lever, angle = 6000 / 1.25 / 10250 * (1 - 0.2 * 12 / 40), math.radians(12)
    gm = lever / math.sin(angle) - 10 / 3 * math.tan(angle) ** 2
    assert limit(box(text, BARE), rules="grain").kg == approx(KM - gm, abs=1e-4)


@pytest.mark.slow
def test_it_holds_at_the_service_trims(box):
    ship = box(loading("trimmed", 14350, [45, 0, 6]), BARE)
    trim = hydro.equilibrium(ship).trim
    level, trimmed = (limit(ship, 7, rules="imo-weather", trim=one).kg for one in (0, trim))
    assert trimmed < level - 0.05
    for options in ({}, {"trims": [0, trim]}):
        row = limit(ship, 7, rules="imo-weather", **options)
        assert (row.kg, row.least_trim, row.most_trim) == approx((trimmed, 0, trim), abs=1e-3)
    (sentence,) = hydro.limiting_kg(ship, [7], trims=[0]).not_judged[-1:]
    assert 'The trim of "trimmed"' in sentence
    with pytest.raises(MetacentreError, match="not both"):
        limit(ship, trim=0, trims=[1])


def test_it_takes_in_the_gm_that_the_index_assumes(box):
    deepest, partial = (t / 2 + 48 / t - kg for t, kg in ((7, 9.2), (5.8, 9.6)))
    rows = hydro.limiting_kg(box(base=SUBDIVIDED), [6.4, 7, 7.5], cores=1).rows
    assert [row.gm for row in rows] == approx([(deepest + partial) / 2, deepest, None])
    assert {row.governing for row in rows} == {"Subdivision index"}


def test_no_kg_passes_over_the_load_line(box):
    assert limit(box("[particulars]\nsummer_draught = 5\n"), 5.1).kg is None


@pytest.mark.slow
def test_the_booklet_fails_a_loading_over_the_limit(box, tmp_path, monkeypatch):
    monkeypatch.setattr(opengl, "has_opengl", lambda: False)
    loadings = loading("low", 25830, [75, 0, 9.1]) + loading("high", 25830, [75, 0, 9.3])
    ship = box(loadings + loading("light", 13000, [75, 0, 7]), SUBDIVIDED)
    assert hydro.check(ship, "high").passed
    found = booklet(ship, tmp_path / "booklet.pdf")
    assert (found, found.passed, found.complete) == (["high"], False, False)
    assert any("lighter than" in one and '"light"' in one for one in found.not_judged)


def test_a_loading_is_compared_by_its_corrected_kg(box):
    tank = 'tanks = [{ compartment = "t", fill = 0.5, density = 1.0 }]'
    text = room("t", [40, 60, -8, 8, 0, 4], 1) + loading("slack", 9610, [50, 0, 6], tank)
    (one,) = hydro.limiting_kg(box(text, BARE), [5]).loadings
    assert one.kg == approx((9610 * 6 + 640 + 20 * 16**3 / 12) / 10250)
    assert hydro.check(box(), Loading.single(10250, (50, 0, one.allowed_kg))).passed


def test_a_list_counts_at_its_own_draught_and_is_named_elsewhere(box):
    ship = box(loading("listing", 10250, [50, 0.5, 8.9]), BARE)
    own = hydro.limiting_kg(ship, [5])
    assert hydro.check(ship, Loading.single(10250, (50, 0.5, own.rows[0].kg))).passed
    assert any("over the limit" in one for one in own.not_judged)
    assert any('list of "listing"' in one for one in hydro.limiting_kg(ship, [4.9]).not_judged)


def rules_with(tmp_path, *criteria):
    tables = (
        f'[[criterion]]\nname = "{actual}"\nactual = "{actual}"\nat_least = {least}\n'
        for actual, least in criteria
    )
    return written(tmp_path, "own.toml", "format = 1\n" + "".join(tables))


@pytest.mark.parametrize("half_width", [1.0, 0.05])
def test_lower_kgs_that_fail_are_given_however_narrow_their_band(box, tmp_path, half_width):
    centre = KM - 6
    rules = rules_with(tmp_path, ("gm", 0.15), (f"1 + abs(gm - {centre})", 1 + half_width))
    with pytest.warns(MetacentreWarning, match="under the limit fail too"):
        found = hydro.limiting_kg(box(), [5], rules, cores=1)
    (row,) = found.rows
    expected = KM - 0.15, 6 - half_width, 6 + half_width
    assert (row.kg, row.fails_from, row.fails_to) == approx(expected, abs=1e-3)
    assert any('"design" may fail, with too low a KG' in one for one in found.not_judged)


def test_an_ordinary_limit_has_no_such_band(box):
    row = limit(box(), rules="imo-general")
    assert (row.fails_from, row.fails_to) == (None, None)


@pytest.mark.slow
def test_all_that_a_stiff_barge_s_table_allows_passes(box, monkeypatch):
    ship, rules = box("", BARE), ["imo-pontoon", "imo-weather"]
    monkeypatch.setattr(curves, "working_draughts", lambda *_: [2.2, 2.6])
    rows = hydro.limiting_kg(ship, rules=rules, cores=1).rows
    assert rows[0].fails_to and not rows[-1].fails_to
    draw = np.random.default_rng(0)
    for draught, kg in draw.uniform([2.2, 8], [2.6, 14], (60, 2)):
        greatest = np.interp(draught, [row.draught for row in rows], [row.kg for row in rows])
        low, high = band_at(rows, draught) or (0, 0)
        if kg < greatest - 0.01 and not low <= kg <= high:
            assert hydro.check(ship, Loading.at_draught(ship, draught, kg), rules).passed


@pytest.mark.slow
def test_a_deep_slack_tank_counts_at_every_draught(box):
    tank = 'tanks = [{ compartment = "deep", fill = 0.5, density = 1 }]'
    text = room("deep", [30, 70, -5, 5, 0, 10], 1) + loading("slack", 11000, [50, 0, 6], tank)
    ship = box(text, BARE)
    row, own = limit(ship, 4, rules="imo-general"), ship.loading()
    for step, passes in ((-0.002, True), (0.002, False)):
        solid = 8200 * (row.kg + step) - 40 * 10**3 / 12 - 2000 * 2.5
        weight = replace(own.weights[0], mass=6200, cog=(50, 0, solid / 6200))
        assert hydro.check(ship, replace(own, weights=[weight]), "imo-general").passed is passes


@pytest.mark.parametrize(
    ("text", "rules", "draughts"),
    [
        (with_wings(1.0), ["imo-general", "imo-weather"], [4, 6]),
        ("", ["imo-pontoon", "imo-weather"], [2.2, 2.6]),
    ],
    ids=["with tanks", "with a band"],
)
@pytest.mark.slow
def test_the_envelope_alone_is_the_same(box, text, rules, draughts):
    ship = box(text, BARE)
    for brief, whole in zip(
        LimitingCurve(ship, load_rules(rules), is_brief=True).at(draughts).rows,
        hydro.limiting_kg(ship, draughts, rules, cores=1).rows,
        strict=True,
    ):
        assert vars(brief) == approx(vars(whole), abs=1e-3)
