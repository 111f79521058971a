"""The deck's edge and the keel that a result used, and where each came from."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from ...files.errors import warn
from ...models import Ship
from ..quantities import Quantity
from .judged_curve import JudgedCurve


@dataclass(frozen=True)
class Datums:
    deck_edge_height: Annotated[float, Quantity("Deck edge, lowest z", "m")]
    deck_edge_source: Annotated[str, Quantity("Deck edge is")]
    keel: Annotated[float, Quantity("Keel, z", "m")]
    keel_source: Annotated[str, Quantity("Keel is")]


def datums_of(ship: Ship) -> Datums:
    edge = ship.deck_edge
    lowest = float(edge[:, 2].min())
    xs = edge[edge[:, 2] < lowest + 1e-3, 0]
    where = f"x = {xs.min():.1f}" + (f" to {xs.max():.1f}" if np.ptp(xs) > 0.1 else "")
    if ship.bulkhead_deck is not None and lowest > ship.bulkhead_deck - 1e-3:
        source = "the bulkhead deck"
    elif ship.stated_deck_edge is not None:
        source = "as stated"
    else:
        source = f"{'assumed' if ship.added_deck else 'found on the hull'}, lowest at {where} m"
    keel_source = "found on the hull" if ship.stated_keel is None else "as stated"
    return Datums(lowest, source, ship.keel, keel_source)


def warn_of_low_deck(afloat: JudgedCurve) -> None:
    upright = afloat.solver.upright
    if upright and afloat.freeboard(upright) < 0:
        warn(
            f"The deck's edge lies {-afloat.freeboard(upright):.3f} m under water with the ship "
            "upright. If that is not the deck, give `deck_edge` in the ship file."
        )
