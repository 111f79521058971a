"""Damage cases beside an intact curve, and flooding beside real time."""

from dataclasses import replace

from measuring import best_time, verdict

from metacentre.hydro import damage, flood, gz_curve, survey
from metacentre.models import Opening, Ship, load_ship

HEELS = range(0, 91, 5)
STAGES = 6  # MARPOL's five, and the last


def with_air(ferry: Ship) -> Ship:
    """Every void is airtight, and only the wings have an air pipe."""
    rooms = {n: replace(r, is_airtight=r.use == "void") for n, r in ferry.compartments.items()}
    pipes = {
        name: Opening(name, (*room.solid.centroid[:2], 14), "weathertight", ("sea", name), 0.008)
        for name, room in rooms.items()
        if name.startswith("wing")
    }
    return replace(ferry, compartments=rooms, openings={**ferry.openings, **pipes})


def generated_survey() -> None:
    tanker = load_ship("tanker")
    intact = best_time(lambda: gz_curve(tanker, heels=HEELS))
    count = survey(tanker, generate="marpol-28", cores=1).count
    seconds = best_time(lambda: survey(tanker, generate="marpol-28", cores=1), seconds=12)
    print(f"The tanker's {count} cases take {seconds:.2f} s, and its curve {1000 * intact:.2f} ms.")
    verdict("A case and stage, in intact curves", seconds / count / STAGES / intact, at_most=3)


def flooding(ferry: Ship, case: str) -> None:
    last = flood(ferry, case=case, duration=3600).history[-1]
    seconds = best_time(lambda: flood(ferry, case=case, duration=3600), seconds=4)
    rooms = sum(water > 1 for water in last.rooms.values())
    print(
        f"{last.time:.0f} s of flooding, which leave water in {rooms} rooms and air under pressure "
        f"in {sum(abs(air) > 1 for air in last.air_pressures.values())}, take {seconds:.2f} s."
    )
    verdict("Times faster than real time", last.time / seconds, at_least=500)


def main() -> None:
    ferry = load_ship("ferry")
    intact = best_time(lambda: gz_curve(ferry, heels=HEELS))
    damaged = best_time(lambda: damage(ferry, heels=HEELS, case="collision"))
    print(
        f"An intact curve takes {1000 * intact:.1f} ms, and a damage case {1000 * damaged:.1f} ms."
    )
    verdict("The damage case, in intact curves", damaged / intact, at_most=5)

    generated_survey()
    flooding(ferry, "open doors")
    for case in ("open doors", "side"):
        flooding(with_air(ferry), case)


if __name__ == "__main__":
    main()
