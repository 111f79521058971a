"""The jobs that people wait for, beside version 0.2.0. It needs the git history."""

import argparse
import json
from pathlib import Path
from typing import NamedTuple

from measuring import RELEASE_0_2, in_the_release, verdict

MOST_MEMORY = 1000  # MB


class Job(NamedTuple):
    title: str
    ship: str
    call: str
    target: float
    rounds: int = 2


# The small survey and the short flooding load the compiled code, which is no part of any job.
TIMING = """
import json, resource, time, warnings
from metacentre import hydro, models, viewer

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    hydro.survey(models.load_ship("tanker"), cores=1)
    hydro.flood(models.load_ship("ferry"), case="open doors", duration=10)
    ship = models.load_ship({ship!r})
    start = time.perf_counter()
    {call}
    seconds = time.perf_counter() - start
    print(json.dumps([seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024]))
"""
SURVEY = 'hydro.survey(ship, generate="marpol-28", cores=1)'
LIMIT = "hydro.limiting_kg(ship, [ship.particulars.summer_draught], cores=1)"


def jobs_on(tankers: list[str]) -> dict[str, list[Job]]:
    """Return the jobs by the names that choose them. The booklet is that of the first tanker."""
    booklet = 'viewer.booklet(ship, "booklet.pdf")'
    return {
        "survey": [Job(f"The MARPOL survey of {Path(s).name}", s, SURVEY, 4) for s in tankers],
        "limit": [Job("The example tanker's limiting KG at one draught", "tanker", LIMIT, 4)],
        "index": [Job("The ferry's index", "ferry", "hydro.subdivision(ship, cores=1)", 3)],
        "flood": [
            Job("The ferry's open doors", "ferry", 'hydro.flood(ship, case="open doors")', 5)
        ],
        "booklet": [Job(f"The booklet of {Path(tankers[0]).name}", tankers[0], booklet, 6, 1)],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tankers", nargs="*", type=Path, help="ship files; default: the example")
    parser.add_argument("--jobs", default="survey,limit,index,flood,booklet")
    options = parser.parse_args()
    jobs = jobs_on([str(path.resolve()) for path in options.tankers] or ["tanker"])
    with in_the_release(RELEASE_0_2) as released:
        for job in (job for name in options.jobs.split(",") for job in jobs[name]):
            script = TIMING.format(ship=job.ship, call=job.call)
            # In turns, so that a busy spell on the machine does not fall on one of them alone.
            runs = [
                [json.loads(released(script, is_now)) for is_now in (True, False)]
                for _ in range(job.rounds)
            ]
            (now, memory), (then, _) = (min(times) for times in zip(*runs, strict=True))
            print(f"{job.title} takes {now:.3g} s, and took {then:.3g} s.", flush=True)
            verdict("  Times as fast", then / now, at_least=job.target)
            verdict("  Peak memory in MB", memory, at_most=MOST_MEMORY)


if __name__ == "__main__":
    main()
