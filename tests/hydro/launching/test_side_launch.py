from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from metacentre.geometry import Solid
from metacentre.hydro import side_launch
from metacentre.models import Loading, Ship, ShipError, SideLaunch

from support import oracle
from support.ships import example

G, BETA, MASS, GYRADIUS = 9.80665, np.arctan(0.125), 615, 3.8
SHIP = Ship.from_hull(Solid.box([0, 40, -5, 5, 0, 5]))
LIGHT = Loading.single(MASS, (20, 0, 2))
PLAN = SideLaunch(
    slope=0.125, way_length=12, edge_height=0.5, cradle_width=6, keel_height=0.5, friction=0.04
)
NO_LOSSES = dict.fromkeys(
    [
        "friction",
        "added_mass_sway",
        "added_mass_heave",
        "added_inertia",
        "heave_damping",
        "roll_damping",
        "sway_drag",
    ],
    0,
)


def launched(duration=15, loading=LIGHT, **changes):
    return side_launch(SHIP, loading, replace(PLAN, **changes), duration=duration)


def columns(steps, *names):
    return np.array([[getattr(step, name) for name in names] for step in steps]).T


def test_the_dry_slide_ends_when_the_reaction_through_g_reaches_the_edge():
    found = launched()
    acceleration = G * (np.sin(BETA) - 0.04 * np.cos(BETA))
    times, speeds = columns([s for s in found.history if s.phase == "slide"], "time", "speed")
    assert speeds == approx(acceleration * times, abs=1e-7)
    distance = 12 + 2.5 * np.sin(BETA) - 0.04 * 2.5 * np.cos(BETA)
    assert found.tipping_speed == approx(np.sqrt(2 * acceleration * distance))


def test_the_drop_is_a_free_fall():
    steps = [step for step in launched(edge_height=8).history if step.phase == "drop"]
    times, heights, distances, rates = columns(steps, "time", "height", "distance", "roll_rate")
    assert len(steps) > 5
    assert np.polyfit(times, heights, 2)[0] == approx(-G / 2, rel=1e-6)
    assert np.polyfit(times, distances, 2)[0] == approx(0, abs=1e-6)
    assert rates == approx(rates[0])


@pytest.mark.parametrize(
    "edge_height", [1.0, -0.8, -2.0], ids=["dry edge", "wet edge", "deep ways"]
)
def test_energy_is_conserved_without_losses(edge_height):
    found = launched(8, edge_height=edge_height, way_length=24, **NO_LOSSES)
    energies = []
    for step in found.history[::3]:
        sea = step.waterplane
        immersed = oracle.clip(SHIP.hull, sea.normal, sea.offset)
        displaced = (
            -1.025 * immersed.volume * sea.height(immersed.centroid) if immersed.volume else 0
        )
        kinetic = (step.speed**2 + (GYRADIUS * np.radians(step.roll_rate)) ** 2) / 2
        energies.append(G * (step.height + displaced / MASS) + kinetic)
    assert energies == approx([energies[0]] * len(energies), rel=1e-5)
    assert found.history[-1].phase == "rolling"


def test_small_rolls_have_the_natural_period():
    late = [
        step for step in launched(150, roll_damping=0.03, sway_drag=0).history if step.time > 70
    ]
    times, heels = columns(late, "time", "heel")
    ups = np.flatnonzero((heels[:-1] < 0) & (heels[1:] >= 0))
    crossings = times[ups] - heels[ups] * (times[ups + 1] - times[ups]) / (
        heels[ups + 1] - heels[ups]
    )
    gm = 0.75 + 10**2 / 18 - 2
    period = 2 * np.pi * GYRADIUS * np.sqrt(1.25 / (G * gm * (1 - 0.03**2)))
    assert np.diff(crossings).mean() == approx(period, rel=1e-3)


def test_the_figures_are_the_extremes_of_the_history():
    found = launched()
    corners = np.array([[0, y, z, 1] for y in (-5, 5) for z in (0, 5)])
    placed = np.array([corners @ step.matrix.T for step in found.history])
    assert found.max_heel == approx(max(step.heel for step in found.history), abs=0.1)
    cradle = [(step.matrix @ (0, -3, -0.5 - 3 * 0.125, 1))[2] for step in found.history]
    assert found.max_immersion == approx(-min(*cradle, placed[:, :, 2].min()), abs=0.02)
    assert found.run_out == approx(-placed[:, :, 1].min())
    back = placed[[step.phase == "rolling" for step in found.history]]
    assert found.edge_clearance == approx(-back[back[:, :, 2] < 0.5][:, 1].max(), abs=0.3)


def test_port_mirrors_starboard():
    starboard, port = launched(), launched(side="port")
    assert (port.max_heel, port.run_out) == approx((-starboard.max_heel, starboard.run_out))


def test_outcomes():
    assert launched(static_friction=0.2).outcome == "does not start"
    tender = launched(loading=Loading.single(MASS, (20, 0, 6.2)))
    assert (tender.outcome, tender.passed) == ("capsizes", False)
    assert side_launch(example("trawler")).passed


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"way_length": 2}, "way_length"),
        ({"keel_height": 0.1}, "keel_height"),
        ({"edge_height": -4}, "edge_height"),
        ({"cradle_width": 0.2}, "cradle_width"),
    ],
)
def test_impossible_geometry_names_the_key(changes, key):
    with pytest.raises(ShipError, match=f"`{key}`"):
        launched(**changes)
