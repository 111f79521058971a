"""Bodies that differ only in how much some of their spaces hold, made quickly."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..geometry.arrays import Floats
from .body import Body, Liquid, Near


class Pattern:
    """A body, and further liquids whose amounts vary. Those shift freely, and add their weight."""

    def __init__(self, base: Body, varying: Sequence[Liquid]) -> None:
        self.base, self.varying = base, varying
        no_weight = {"volume": 0.0, "is_floodwater": False}
        self.empty = base.with_more(
            base.buoyant, [liquid._replace(**no_weight) for liquid in varying]
        )
        self.first_row = 1 + len(base.shifting)
        """That of the first varying liquid, in a pose's levels."""


class Refilled(Body):
    """A pattern with amounts for its liquids. It shares the pattern's tables of geometry."""

    def __init__(self, pattern: Pattern, volumes: Floats, densities: Floats) -> None:
        base, added_mass = pattern.base, float(volumes.dot(densities))
        self.pattern, self._volumes, self._densities = pattern, volumes, densities
        self.buoyant, self.water_density = base.buoyant, base.water_density
        self.fixed_mass, self._fixed_moment = base.fixed_mass, base._fixed_moment
        self.fixed_rule_moment, self.lost_buoyancy = base.fixed_rule_moment, base.lost_buoyancy
        self.mass = base.mass + added_mass
        self.rise = base.rise * base.mass / self.mass
        self.volume = base.volume + added_mass / base.water_density
        self._check_afloat()
        parts, spaces, empty_fillings, _, fixed_moment = pattern.empty.tables
        # NumPy copies records field by field, which takes longer than all the rest.
        fillings: Any = np.frombuffer(bytearray(empty_fillings.tobytes()), empty_fillings.dtype)
        all_volumes = fillings["volume"]
        all_volumes[0], all_volumes[pattern.first_row :] = self.volume, volumes
        fillings["density"][pattern.first_row :] = densities
        self.tables = parts, spaces, fillings, self.mass, fixed_moment

    @cached_property
    def liquids(self) -> Any:  # pyright: ignore[reportIncompatibleVariableOverride]
        amounts = zip(self._volumes.tolist(), self._densities.tolist(), strict=True)
        return self.pattern.base.liquids + tuple(
            Liquid(liquid.name, liquid.space, volume, density, liquid.is_floodwater)
            for liquid, (volume, density) in zip(self.pattern.varying, amounts, strict=True)
        )

    @cached_property
    def shifting(self) -> Any:  # pyright: ignore[reportIncompatibleVariableOverride]
        return [liquid for liquid in self.liquids if not liquid.frozen]

    def _levels_like(self, near: Near) -> Floats:
        if near and isinstance(near.body, Refilled) and near.body.pattern is self.pattern:
            return near.levels.copy()
        return super()._levels_like(near)
