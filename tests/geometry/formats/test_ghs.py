import pytest
from pytest import approx

from metacentre.geometry import MetacentreWarning, Plane, read_solid

from support.files import solid_in, written

CUBIC_FOOT = 0.3048**3
SQUARE = [(0, 0), (5, 0), (5, 5), (0, 5)]


def ghs(*components):
    """One part, from components that are each an effectiveness and sections by x."""
    lines = ["Title"]
    for number, (effectiveness, sections) in enumerate(components):
        lines += ["*", f"S{number}", len(sections)]
        for x, points in sections:
            lines += [f"{x},{len(points)}", *(f"{y},{z}" for y, z in points)]
        lines += ["**", f"C{number}", 0, effectiveness, "0,0,0", f"S{number}"]
    lines += ["***", "HULL", "WATER", 1, 1.025, "0,0,0", len(components)]
    lines += [*(f"C{number}" for number in range(len(components))), "****"]
    return "\n".join(map(str, lines))


@pytest.mark.parametrize("x", [-10, 40])
@pytest.mark.parametrize(
    "end",
    [[(0, 0), (0, 5)], [(0, 0), (0, 2), (0, 5)], [(0, 5), (5, 5)], [(5, 0), (0, 0)]],
    ids=["stem", "stem of three", "rake", "ramp"],
)
def test_an_end_section_that_is_a_line_makes_a_wedge(tmp_path, end, x):
    text = ghs((1, sorted([(0, SQUARE), (30, SQUARE), (x, end)])))
    assert solid_in(tmp_path, "a.gf", text).volume == approx(1750 * CUBIC_FOOT)


@pytest.mark.parametrize("order", [1, -1])
def test_a_step_reads_the_same_from_either_end(tmp_path, order):
    tall = [(0, 0), (5, 0), (5, 8), (0, 8)]
    text = ghs((1, [(0, SQUARE), (10, SQUARE), (10, tall), (40, tall)][::order]))
    assert solid_in(tmp_path, "a.gf", text).volume == approx(2900 * CUBIC_FOOT)


def test_a_sealed_deduction_is_kept(tmp_path):
    void = [(0, 1), (2, 1), (2, 2), (0, 2)]
    text = ghs((1, [(0, SQUARE), (40, SQUARE)]), (-1, [(15, void), (25, void)]))
    solid = read_solid(written(tmp_path, "a.gf", text))
    assert solid.clip(Plane.horizontal(3 * 0.3048)).volume == approx(1160 * CUBIC_FOOT)


def test_a_demihull_that_is_not_closed_is_noted(tmp_path):
    ring = [(4, 0), (8, 0), (8, 5), (4, 5)]
    with pytest.warns(MetacentreWarning, match="twin hulls"):
        solid = read_solid(written(tmp_path, "a.gf", ghs((1, [(0, ring), (40, ring)]))))
    assert solid.volume == approx(3200 * CUBIC_FOOT)
    ring.append(ring[0])
    solid = read_solid(written(tmp_path, "a.gf", ghs((1, [(0, ring), (40, ring)]))))
    assert solid.volume == approx(1600 * CUBIC_FOOT)
