"""What a generated case costs on a tanker of 300 rooms, against the same hull with 50.

The time is that of the whole survey, so it takes in the making of the cases, their mirror images
and the check of their coverage.
"""

import math
import time
from dataclasses import replace
from itertools import pairwise

import numpy as np
from measuring import verdict

from metacentre.geometry import Plane, Solid
from metacentre.geometry.cutting.booleans import intersection, trimmed
from metacentre.hydro import survey
from metacentre.models import Compartment, Loading, Opening, Ship, Tank, Weight, load_ship

SCALE, DECK, TANK_TOP, INNER_SIDE, FAR = 2.2, 21.0, 2.2, 5.0, 100.0
_ROOMS_ABREAST = 4.7  # on average, since the ends are too narrow for all five
SECTION = {
    "wing port": (INNER_SIDE, FAR, TANK_TOP, DECK),
    "wing starboard": (-FAR, -INNER_SIDE, TANK_TOP, DECK),
    "centre": (-INNER_SIDE, INNER_SIDE, TANK_TOP, DECK),
    "bottom port": (0, FAR, -1, TANK_TOP),
    "bottom starboard": (-FAR, 0, -1, TANK_TOP),
}


def tanker_of(room_count: int) -> Ship:
    """Divide one hull into about so many tanks, each with an air pipe, and load the upper ones."""
    large = load_ship("tanker").hull.transformed(SCALE * np.eye(3))
    hull = trimmed(large, [Plane.horizontal(DECK)])
    assert hull
    aft, fore = hull.bounds[:, 0].tolist()
    bulkheads = np.linspace(aft, fore, math.ceil(room_count / _ROOMS_ABREAST) + 1).tolist()
    rooms, pipes, tanks = {}, {}, []
    for number, ends in enumerate(pairwise(bulkheads), 1):
        for place, limits in SECTION.items():
            if solid := intersection(hull, Solid.box([*ends, *limits])):
                name, (x, y, _) = f"{place} {number}", solid.centroid.round(3).tolist()
                rooms[name] = Compartment(name, solid, ((0.0, 0.95),), use="tank")
                pipes[name] = Opening(name, (x, y, DECK + 0.76), "weathertight", ("sea", name))
                if not place.startswith("bottom"):
                    tanks.append(Tank(name, 0.98, 0.5))
    loading = Loading("laden", [Weight("lightship", 20_000, (118, 0, 11))], tanks)
    return replace(
        Ship.from_hull(hull, f"{room_count} rooms"),
        compartments=rooms,
        openings=pipes,
        loadings={loading.name: loading},
    )


def seconds_per_case(room_count: int) -> float:
    ship = tanker_of(room_count)
    start = time.process_time()
    result = survey(ship, generate="marpol-28", cores=1)
    seconds = time.process_time() - start
    flooded = np.mean([len(case.compartments) for case in result.cases])
    print(
        f"{len(ship.compartments)} rooms: {result.count} cases of {flooded:.1f} rooms, of which "
        f"{result.lost} are lost, take {1000 * seconds / result.count:.2f} ms each."
    )
    return seconds / result.count


def main() -> None:
    survey(load_ship("tanker"), generate="marpol-28", cores=1)  # so that all is loaded
    few, many = seconds_per_case(50), seconds_per_case(300)
    verdict("A case at 300 rooms, against one at 50", many / few, at_most=1.3)


if __name__ == "__main__":
    main()
