"""Moving one of a tanker's bulkheads, beside loading the ship afresh."""

import argparse
import itertools
import os
import tempfile
from pathlib import Path

from measuring import best_time, verdict

from metacentre.models import Definition, load_ship


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ship", nargs="?", default="tanker")
    parser.add_argument("--wall", default="bulkhead 3", help="one that is given by its x")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = Definition.read(options.ship).save(Path(folder, "ship.toml"))[0]
        afresh = best_time(lambda: load_ship(path), seconds=4)
        os.environ["METACENTRE_CACHE"] = folder
        cached = best_time(lambda: load_ship(path), seconds=4)
        ship, wall = Definition.read(path), ("wall", options.wall)
        start = ship.get((*wall, "x"))
        start = ship.build().frames.x_of(start) if isinstance(start, str) else start
        ship.build()
        places = (start + step / 100 for step in itertools.count(1))

        def move() -> None:
            nonlocal ship
            ship = ship.change(wall, x=next(places))
            ship.build()

        moved = best_time(move, seconds=2)
    print(
        f"Loading takes {1000 * afresh:.0f} ms, or {1000 * cached:.0f} ms with the hull in the "
        f"cache. Moving a bulkhead takes {1000 * moved:.0f} ms."
    )
    verdict("The move, as a share of loading", moved / afresh, at_most=0.2)


if __name__ == "__main__":
    main()
