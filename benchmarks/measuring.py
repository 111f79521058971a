"""What the benchmarks share. Each compares times taken within one run, never across runs."""

import argparse
import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from metacentre.geometry import MetacentreWarning, Solid
from metacentre.models import load_ship

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import faults, oracle, shapes
from support.counting import counting_clips

__all__ = [
    "RELEASE_0_1",
    "RELEASE_0_2",
    "best_time",
    "counting_clips",
    "faults",
    "hull_arguments",
    "hull_of",
    "in_the_release",
    "oracle",
    "shapes",
    "verdict",
]
RELEASE_0_1, RELEASE_0_2 = "66f771f", "e65a511"
_LAYERS = ("files", "geometry", "solver", "models", "hydro", "viewer", "cli")
os.environ["METACENTRE_CACHE"] = "off"  # reading is timed afresh
warnings.simplefilter("ignore", MetacentreWarning)


def best_time(job: Callable[[], object], seconds: float = 1.5) -> float:
    """The shortest of as many runs as fit in `seconds`, and of at least one."""
    times: list[float] = []
    while sum(times) < seconds:
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


@contextmanager
def in_the_release(commit: str = RELEASE_0_1) -> Iterator[Callable[..., str]]:
    """Gives a function that runs a script on that release, or on this code, for what it prints."""
    root = Path(__file__).parents[1]
    listing = ["git", "ls-tree", "--name-only", commit, *_LAYERS]  # 0.1.0 has fewer layers
    layers = subprocess.check_output(listing, cwd=root, text=True).split()
    archive = subprocess.check_output(["git", "archive", commit, *layers], cwd=root)
    with tempfile.TemporaryDirectory() as folder:
        package = Path(folder, "release", "metacentre")
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(package, filter="data")
        (package / "__init__.py").touch()  # so that nothing of the installed one is mixed in

        def run(script: str, is_now: bool = False) -> str:
            environment = dict(os.environ)
            if not is_now:
                environment["PYTHONPATH"] = str(package.parent)
            command = [sys.executable, "-c", script]
            return subprocess.check_output(command, cwd=folder, env=environment, text=True)

        yield run


def hull_arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("hull", nargs="?", default="ferry", help="a hull file or an example")
    return parser


def hull_of(source: str) -> Solid:
    return load_ship(source).hull


def verdict(what: str, value: float, at_least: float = 0, at_most: float = float("inf")) -> None:
    target = f"at least {at_least:g}" if at_least else f"at most {at_most:g}"
    met = "met" if at_least <= value <= at_most else "MISSED"
    print(f"{what}: {value:.4g} (target: {target}; {met})")
