"""Whole commands, beside the least that Python, NumPy and Numba need to start."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from measuring import hull_arguments, hull_of, shapes, verdict

BARE_SCRIPT = """
import numba

@numba.njit(cache=True)
def more(x):
    return x + 1.0

more(1.0)
"""
PROGRAM = ["-m", "metacentre.cli"]
ROUNDS = 9


def gz_on(source: list[str], folder: Path) -> tuple[list[str], list[str]]:
    """The command on a hull with its options, and on a clean STL of the same hull."""
    clean = folder / f"{Path(source[0]).stem}-clean.stl"
    saving = [sys.executable, *PROGRAM, "inspect", *source, "--save", str(clean)]
    subprocess.run(saving, capture_output=True, check=True)
    hull = hull_of(str(clean))
    clean.write_bytes(shapes.binary_stl(hull))
    keel, top = hull.bounds[:, 2]
    loading = ["--draught", str(0.6 * keel + 0.4 * top), "--kg", str(0.7 * keel + 0.3 * top)]
    return [*PROGRAM, "gz", *source, *loading], [*PROGRAM, "gz", str(clean), *loading]


def main() -> None:
    parser = hull_arguments(__doc__)
    parser.add_argument("--cad", nargs="...", help="a STEP or IGES file and its options, last")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "bare.py").write_text(BARE_SCRIPT, encoding="utf-8")
        own, clean = gz_on([options.hull], folder)
        commands = {
            "numpy": ["-c", "import numpy"],
            "help": [*PROGRAM, "--help"],
            "bare": [str(folder / "bare.py")],
            "gz": own if Path(options.hull).is_file() else clean,
        }
        if options.cad:
            commands["cad"], commands["clean"] = gz_on(options.cad, folder)
        environment = {**os.environ, "METACENTRE_CACHE": str(folder / "cache")}

        def seconds(arguments: list[str], **more: str) -> float:
            start, command = time.perf_counter(), [sys.executable, *arguments]
            subprocess.run(command, env=environment | more, capture_output=True, check=True)
            return time.perf_counter() - start

        first = seconds(commands["gz"], NUMBA_CACHE_DIR=str(folder / "compiled"))
        rounds = [{key: seconds(one) for key, one in commands.items()} for _ in range(ROUNDS)]
    best = {key: min(times[key] for times in rounds) for key in commands}
    print(", ".join(f"{key} {value:.2f} s" for key, value in best.items()))
    verdict("Seconds for the first gz, which compiles", first, at_most=20)
    verdict("--help, against importing NumPy", best["help"] / best["numpy"], at_most=3)
    verdict("gz, against a bare Numba script", best["gz"] / best["bare"], at_most=1.4)
    if options.cad:
        print(f"The CAD file took {rounds[0]['cad']:.1f} s the first time.")
        verdict("Then, against a clean STL", best["cad"] / best["clean"], at_most=1.3)


if __name__ == "__main__":
    main()
