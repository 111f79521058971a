"""A real ship whose rooms come from CAD: an edit in the viewer, her survey and her index.

Her data are no part of the project: see docs/validation.md. To time the release, it needs the git
history.
"""

import argparse
import tempfile
from pathlib import Path

from measuring import RELEASE_0_2, in_the_release, verdict

from support import sofia

PRELUDE = """
import resource, time, warnings
from metacentre import hydro, models
warnings.simplefilter("ignore")
"""
EDITS = """
from metacentre.viewer.app.workbench import Workbench
bench = Workbench({path!r})
bench.act("mode", "Arrange")
bench.page()
edits = [("limit", "201", 5, "9.5"), ("delete_room", "217"), ("delete_room", "1001")]
start = time.process_time()
for edit in edits:
    assert not bench.act(*edit).error
    bench.page()
print((time.process_time() - start) / len(edits))
"""
JOB = """
hydro.survey(models.load_ship("tanker"), generate="marpol-28", cores=1)  # so that all is compiled
ship = models.load_ship({path!r})
start = time.process_time()
result = {call}
print(result.{count}, time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF)[2])
"""
JOBS = {
    "Her Load Lines survey": ('hydro.survey(ship, generate="load-lines-27", cores=1)', "count"),
    "Her index": ("hydro.subdivision(ship, cores=1)", "solved"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="that of Sofia's data")
    sofia.FOLDER = parser.parse_args().folder.resolve()
    if not sofia.FOLDER.is_dir():
        parser.error(f"{sofia.FOLDER} is no folder")
    # The source gives no draughts for the index. These span her loadings.
    draughts = {"deepest": {"draught": 8.0, "kg": 6.6}, "light": {"draught": 3.9, "kg": 6.0}}
    definition = sofia.sofia().change("subdivision", ship_type="cargo", **draughts)
    with tempfile.TemporaryDirectory() as folder, in_the_release(RELEASE_0_2) as run:
        path = str(Path(folder, "sofia.toml"))
        definition.save(path)
        script = PRELUDE + EDITS.format(path=path)
        before, now = (float(run(script, is_now).split()[-1]) for is_now in (False, True))
        print(f"A change to a room took {before:.1f} s, and takes {now:.2f} s.")
        verdict("Times as fast as version 0.2.0", before / now, at_least=8)
        for name, (call, count) in JOBS.items():
            script = PRELUDE + JOB.format(path=path, call=call, count=count)
            cases, seconds, kilobytes = map(float, run(script, True).split()[-3:])
            print(f"{name} has {cases:,.0f} cases, and takes {seconds:.0f} s.")
            verdict("Its peak memory in MB", kilobytes / 1024, at_most=1000)


if __name__ == "__main__":
    main()
