"""The ferry's index: the cost of a case, the gain from a second core, and the memory."""

import gc
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace

from measuring import best_time, verdict

from metacentre.hydro import gz_curve, limiting_kg, subdivision
from metacentre.models import Opening, Ship, load_ship

LONG_JOB = 10  # seconds


def growth(ferry: Ship) -> float:
    """The bytes that are kept for each case solved, over the second half of a run."""
    kept = []

    def progress(done: int, total: int) -> None:
        if done in (total // 2, total):
            gc.collect()
            kept.append((done, tracemalloc.get_traced_memory()[0]))

    tracemalloc.start()
    subdivision(
        replace(ferry, particulars=replace(ferry.particulars, passengers=None, ship_type=None)),
        replace(
            ferry.subdivision, ship_type="cargo", penetrations=[], side_and_bottom_damage=False
        ),
        cores=1,
        progress=progress,
    )
    tracemalloc.stop()
    (first, before), (last, after) = kept
    return (after - before) / (last - first)


def two_cores_against_one(name: str, job: Callable[[int], object]) -> None:
    """Time a job that takes a number of cores, and judge the gain from the second."""
    seconds: dict[int, list[float]] = {1: [], 2: []}
    results = {}
    for cores in (1, 2, 1, 2):  # in turns, so that a busy spell does not fall on one of them alone
        start = time.perf_counter()
        results[cores] = job(cores)
        seconds[cores].append(time.perf_counter() - start)
    on_one, on_two = min(seconds[1]), min(seconds[2])
    print(
        f"{name} takes {on_one:.1f} s on one core and {on_two:.1f} s on two. "
        f"Identical: {results[1] == results[2]}."
    )
    if on_one >= LONG_JOB:
        verdict("Two cores against one", on_one / on_two, at_least=1.7)
    else:
        print(f"Two cores against one: {on_one / on_two:.3g} (no target under {LONG_JOB} s)")


def main() -> None:
    ferry, tanker = load_ship("ferry"), load_ship("tanker")
    # With a vent on one side only, no case is another's mirror image, so all of them are solved.
    openings = {**ferry.openings, "vent": Opening("vent", (60, 5, 20))}
    lopsided = replace(ferry, openings=openings)
    # A case that cross-floods has twice the stages, so its cost is measured without the ducts.
    no_ducts = {name: opening for name, opening in openings.items() if not opening.is_duct}
    ferry, counts = replace(ferry, openings=no_ducts, damage_cases={}), []
    curve = best_time(lambda: gz_curve(ferry, heels=range(0, 91, 5)), seconds=3)
    seconds = best_time(lambda: counts.append(subdivision(ferry, cores=1).solved))
    print(f"{counts[0]:,} distinct cases take {seconds:.1f} s without the ducts.")
    verdict("A case, in intact curves", seconds / counts[0] / curve, at_most=3)
    # The first has thousands of short items, and the second a few long ones in several rounds.
    two_cores_against_one("The index", lambda cores: subdivision(lopsided, cores=cores))
    two_cores_against_one("The tanker's limit", lambda cores: limiting_kg(tanker, cores=cores))
    verdict("Bytes kept for each case", growth(ferry), at_most=1000)


if __name__ == "__main__":
    main()
