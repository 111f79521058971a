"""A refilled body, against the same one built whole."""

import numpy as np
import pytest
from pytest import approx

from metacentre.models import load_ship
from metacentre.models.afloat.assembly import buoyancy_of, loaded_body
from metacentre.models.afloat.tank_liquids import tank_liquids
from metacentre.solver.body import Liquid
from metacentre.solver.outcomes import NoEquilibriumError
from metacentre.solver.refilled import Pattern, Refilled
from metacentre.solver.solver import Solver


def test_it_floats_and_sinks_as_the_whole_body_does():
    ship = load_ship("ferry")
    loading, buoyant = ship.loading(None), buoyancy_of(ship)
    tanks = list(tank_liquids(ship, loading))
    tanks[0] = tanks[0]._replace(rule_moment=500.0)
    water = Liquid("engine room", ship.compartment("engine room").space, 300.0, 0.9, True)
    base = loaded_body(ship, loading, buoyant, tanks, False)
    pattern = Pattern(base, [water._replace(volume=1.0, density=1.0)])
    refilled = Refilled(pattern, np.array([300.0]), np.array([0.9]))
    whole = loaded_body(ship, loading, buoyant, [*tanks, water], False)
    ours, theirs = Solver(refilled).at(10.0), Solver(whole).at(10.0)
    assert (ours.gz, ours.trim, *ours.gravity) == approx(
        (theirs.gz, theirs.trim, *theirs.gravity), abs=1e-10
    )
    assert refilled.liquids == whole.liquids
    with pytest.raises(NoEquilibriumError, match="wholly under water"):
        Refilled(pattern, np.array([300.0]), np.array([1e3]))
