"""A 19-point free-trim GZ curve, beside navaltoolbox (`pip install navaltoolbox`)."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import navaltoolbox
import numpy as np
from measuring import best_time, counting_clips, hull_arguments, hull_of, oracle, shapes, verdict

from metacentre.hydro import gz_curve
from metacentre.models import Loading, Ship, load_ship

HEELS = [float(heel) for heel in range(0, 91, 5)]
PEER_SCRIPT = """
import json, sys, navaltoolbox as peer
path, mass, cog, heels = json.loads(sys.argv[1])
calculator = peer.StabilityCalculator(peer.Vessel(peer.Hull(path)), 1025.0)
print(calculator.gz_curve(1000 * mass, tuple(cog), heels).values())
"""
# A child inherits its parent's peak memory, so a small process in between starts it.
PEAK_SCRIPT = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
unit = 1 if sys.platform == "darwin" else 1024
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * unit / 1e6)
"""


def whole_process(*command: str) -> tuple[float, float]:
    """Seconds, and the peak memory in MB."""
    start = time.perf_counter()
    peak = subprocess.check_output([sys.executable, "-c", PEAK_SCRIPT, sys.executable, *command])
    return time.perf_counter() - start, float(peak)


def compare_calls(path: Path, loading: Loading, exact: np.ndarray) -> tuple[float, float, float]:
    """Our time, the peer's, and our clips for each point."""
    ship, weight = load_ship(path), loading.weights[0]
    with counting_clips() as clips:
        ours = gz_curve(ship, loading, HEELS).gz
    our_time = best_time(lambda: gz_curve(ship, loading, HEELS))
    peer = navaltoolbox.StabilityCalculator(navaltoolbox.Vessel(navaltoolbox.Hull(str(path))), 1025)
    answers = []
    peer_time = best_time(
        lambda: answers.append(peer.gz_curve(1000 * weight.mass, weight.cog, HEELS).values())
    )
    errors = np.abs(np.array(answers[0]) - exact)
    print(
        f"{len(ship.hull.faces):>10,} {our_time * 1000:>9.2f} {np.abs(ours - exact).max():>9.1e} "
        f"{peer_time * 1000:>10.0f} {errors.max():>9.1e} {np.median(errors):>9.1e} "
        f"{peer_time / our_time:>7.0f}"
    )
    return our_time, peer_time, sum(clips) / len(HEELS)


def main() -> None:
    parser = hull_arguments(__doc__)
    parser.add_argument("--mass", type=float, help="tonnes, with --cog; default: 40 %% immersed")
    parser.add_argument("--cog", help="x,y,z")
    parser.add_argument(
        "--subdivisions", default="0,1,3,4", help="each makes 4 times the triangles"
    )
    options = parser.parse_args()
    hull = hull_of(options.hull)
    keel, top = hull.bounds[:, 2]
    loading = Loading.at_draught(Ship.from_hull(hull), 0.6 * keel + 0.4 * top, (keel + top) / 2)
    if options.mass:
        loading = Loading.single(options.mass, [float(x) for x in options.cog.split(",")])
    mass, cog = loading.weights[0].mass, loading.weights[0].cog
    exact = np.array([oracle.free_trim(hull, mass, cog, heel)[0] for heel in HEELS])

    print(f"{options.hull}, {loading.name}, on {os.cpu_count()} cores")
    print("Errors are in metres, against a plain clip of every triangle with bracketed roots.")
    print(" triangles   ours ms     error    peer ms     worst    median   ratio")
    found = {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "hull.stl"
        for times in sorted(int(word) for word in options.subdivisions.split(",")):
            path.write_bytes(shapes.binary_stl(shapes.subdivided(hull, times)))
            found[times] = compare_calls(path, loading, exact)
        arguments = ["gz", str(path), "--mass", str(mass), "--cog", ",".join(map(str, cog))]
        ours, memory = whole_process("-m", "metacentre.cli", *arguments, "--heels", "0:90:5")
        peer, peer_memory = whole_process(
            "-c", PEER_SCRIPT, json.dumps([str(path), mass, cog, HEELS])
        )

    print(
        f"Whole command: {ours:.2f} s, {memory:.0f} MB. Peer: {peer:.1f} s, {peer_memory:.0f} MB."
    )
    for times, (our_time, peer_time, _) in found.items():
        size = len(hull.faces) * 4**times
        verdict(f"Speed-up at {size:,}", peer_time / our_time, at_least=300)
        if times + 2 in found:
            verdict(f"Cost of 16 times {size:,}", found[times + 2][0] / our_time, at_most=7)
    verdict("Clips a point", max(clips for *_, clips in found.values()), at_most=4)
    verdict("Speed-up of the whole command", peer / ours, at_least=2)
    verdict("Its peak memory in MB", memory, at_most=700)


if __name__ == "__main__":
    main()
