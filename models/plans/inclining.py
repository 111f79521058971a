"""The readings of an inclining experiment."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ...files.notices import Notice
from ..errors import ShipError, check_density
from ..loadings.loading import Tank, Weight


@dataclass(frozen=True)
class Shift:
    """One move of a test weight in an inclining experiment.

    Args:
        mass: In tonnes.
        distance: In metres, positive to starboard.
        deflections: Of each pendulum, in metres from where it hung before the first move.
        ignore: Leave its readings out of the fit. Its moment still counts for those after it.
        unconfirmed: The notice of a table whose reading rests on a guess, if it comes from one.
    """

    mass: float
    distance: float
    deflections: Sequence[float]
    ignore: bool = False
    unconfirmed: Notice | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True, kw_only=True)
class IncliningTest:
    """The readings of an inclining experiment, for `hydro.incline`.

    Args:
        draughts: In metres from aft forward, with all the test weights aboard.
        draught_marks: Their x in metres. By default, evenly spaced between the perpendiculars.
        water_density: During the test, in t/m³. By default, the ship's.
        heel: The list before the first shift, in degrees to starboard.
        pendulums: Their lengths, in metres.
        shifts: The moves, in order.
        tanks: The liquids aboard, which are taken off.
        changes: From the ship as inclined to the lightship. What comes off has a negative mass.
    """

    draughts: Sequence[float]
    draught_marks: Sequence[float] | None = None
    water_density: float | None = None
    heel: float = 0.0
    pendulums: Sequence[float]
    shifts: Sequence[Shift]
    tanks: Sequence[Tank] = ()
    changes: Sequence[Weight] = ()

    def __post_init__(self) -> None:
        if self.water_density is not None:
            check_density(self.water_density, "`water_density`")
        if not self.pendulums or not all(0 < length < 100 for length in self.pendulums):
            raise ShipError("Give `pendulums`: the length of each, in metres.")
        if not abs(self.heel) < 20:
            raise ShipError(
                f"The `heel` before the first shift is {self.heel:g}°. Bring the ship upright."
            )
        self._check_shifts()

    def _check_shifts(self) -> None:
        """Refuse a shift that is incomplete, or after which a pendulum swings the wrong way."""
        last_readings, moment = [0.0] * len(self.pendulums), 0.0
        for number, shift in enumerate(self.shifts, 1):
            if not (shift.mass > 0 and 0 < abs(shift.distance) < 1e4):
                raise ShipError(
                    f"Shift {number} moves {shift.mass:g} t by {shift.distance:g} m. Give a mass "
                    "and a distance."
                )
            if len(shift.deflections) != len(self.pendulums):
                raise ShipError(
                    f"Shift {number} has {len(shift.deflections)} deflections. Give one for each "
                    f"of the {len(self.pendulums)} pendulums."
                )
            moment += shift.mass * shift.distance
            if shift.ignore:
                continue
            for index, length in enumerate(self.pendulums):
                where, reading = f"Shift {number}, pendulum {index + 1}", shift.deflections[index]
                if not abs(reading) < 0.5 * length:
                    raise ShipError(
                        f"{where}: {reading:g} m is too much for a pendulum of {length:g} m. Give "
                        "it in metres."
                    )
                swing = reading - last_readings[index]
                if swing * moment <= 0 and abs(moment) > 1e-9:
                    fault = "the ship heels against the shift" if swing else "there is no heel"
                    raise ShipError(
                        f"{where}: {fault}. Check that reading. Starboard is positive, and "
                        "deflections count from the start."
                    )
            last_readings, moment = list(shift.deflections), 0.0
