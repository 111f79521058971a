"""The ferry's calculations on one core, beside version 0.1.0. It needs the git history."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from measuring import verdict

RELEASE = "66f771f"
LAYERS = ("geometry", "models", "hydro", "viewer", "cli")
TIMING = """
import json, timeit, warnings
from metacentre import hydro, models

warnings.simplefilter("ignore")
ferry = models.load_ship("ferry")
jobs = {
    "intact curve": lambda: hydro.gz_curve(ferry, heels=range(0, 91, 5)),
    "damage case": lambda: hydro.damage(ferry, heels=range(0, 91, 5), case="collision"),
    "hour of flooding": lambda: hydro.flood(ferry, case="open doors", duration=3600),
    "end launch": lambda: hydro.launch(ferry),
}
seconds = {name: min(timeit.repeat(job, "gc.enable()", number=1)) for name, job in jobs.items()}
seconds["index"] = timeit.timeit(lambda: hydro.subdivision(ferry, cores=1), "gc.enable()", number=1)
print(json.dumps(seconds))
"""


def timed(folder: str, first_on_path: str = "") -> dict[str, float]:
    environment = {**os.environ, "PYTHONPATH": first_on_path}
    command = [sys.executable, "-c", TIMING]
    return json.loads(subprocess.check_output(command, cwd=folder, env=environment))


def main() -> None:
    archive = subprocess.check_output(
        ["git", "archive", RELEASE, *LAYERS], cwd=Path(__file__).parents[1]
    )
    with tempfile.TemporaryDirectory() as folder:
        package = Path(folder, "release", "metacentre")
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(package, filter="data")
        (package / "__init__.py").touch()  # so that nothing of the installed one is mixed in
        # In turns, so that a busy spell on the machine does not fall on one of them alone.
        runs = [(timed(folder), timed(folder, str(package.parent))) for _ in range(2)]
    for name in runs[0][0]:
        now, then = (min(run[which][name] for run in runs) for which in (0, 1))
        print(f"The {name} takes {now:.3g} s, and took {then:.3g} s.")
        verdict("  Times as fast", then / now, at_least=4 if name == "index" else 1)


if __name__ == "__main__":
    main()
