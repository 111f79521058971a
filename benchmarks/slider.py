"""What the viewer's server takes to answer a drag, and what it sends for a frame of playback.

The yardstick is one step of the heel slider in version 0.1.0. To time that, it needs the git
history and `pip install trame trame-pyvista`.
"""

import argparse
import itertools
from dataclasses import replace

import numpy as np
import pyvista as pv
from measuring import best_time, in_the_release, verdict
from scipy.optimize import brentq

from metacentre.geometry import Solid
from metacentre.geometry.cutting.booleans import manifold_of, solid_of_manifold
from metacentre.models import load_ship
from metacentre.viewer.app.server import message_of
from metacentre.viewer.app.workbench import Workbench
from metacentre.viewer.web.packing import changes

RELEASED_STEP = """
import asyncio, itertools, timeit, pyvista as pv
from metacentre.viewer.app.server import Site
from metacentre.viewer.app.workbench import Workbench
from metacentre.viewer.scenes.stage import Stage

async def main():
    bench = Workbench(Stage(pv.Plotter(off_screen=True)), "ferry", None, {})
    site = Site(bench)
    serving = asyncio.ensure_future(site.start(0, exec_mode="coroutine"))
    await site.server.ready
    bench.act("sweep", "Heel")
    heels = (5 + step * 7.3137 % 40 for step in itertools.count())
    step = lambda: site.step("seek", next(heels))
    print(min(timeit.repeat(step, "gc.enable()", number=1, repeat=40)))
    await site.server.stop()
    await serving

asyncio.run(main())
"""


class Tab:
    """The server's whole work for one tab, but for the socket."""

    def __init__(self, workbench: Workbench, *actions: tuple) -> None:
        self._workbench, self._sent = workbench, {}
        for action in actions:
            self.step(*action)

    def step(self, *action: object, gesture: str = "") -> int:
        """Gives the bytes that are sent."""
        reply = self._workbench.act(*action, gesture=gesture)
        assert not reply.error, reply.error
        page = self._workbench.page()
        changed, self._sent = changes(page, self._sent), page
        return len(message_of(changed, []))

    def largest_frame(self) -> int:
        self.step("play")
        return max(self.step("tick", 0.1) for _ in range(140))


def refined(hull: Solid, count: int) -> Solid:
    """About `count` triangles. They are shaken a little, so that no two lie in one plane."""
    manifold = manifold_of(hull)
    edge = brentq(lambda m: manifold.refine_to_length(m).num_tri() - count, 0.12, 5, rtol=0.003)
    fine = solid_of_manifold(manifold.refine_to_length(edge))
    shake = np.random.default_rng(0).normal(0, 1e-4, fine.vertices.shape)
    return Solid(fine.vertices + shake, fine.faces)


def heel_step(count: int) -> tuple[float, float]:
    """On the ferry with so many triangles: the whole step, and one clip of it by PyVista."""
    ferry = load_ship("ferry")
    ferry = replace(ferry, hull=refined(ferry.hull, count))
    tab = Tab(Workbench(ferry), ("sweep", "Heel"))
    heels = (5 + step * 7.3137 % 40 for step in itertools.count())
    step = best_time(lambda: tab.step("seek", next(heels)))
    mesh = pv.PolyData.from_regular_faces(np.array(ferry.hull.vertices), np.array(ferry.hull.faces))
    clip = best_time(lambda: mesh.clip_closed_surface(normal=(0, -0.3, -1), origin=(60, 0, 5)))
    print(
        f"{count:>9,} triangles: a step {1000 * step:.1f} ms, PyVista's clip {1000 * clip:.0f} ms"
    )
    return step, clip


def bulkhead_step(ship: str, wall: str, start: float) -> float:
    tab = Tab(Workbench(ship), ("mode", "Arrange"))
    # Each place is new, so that no room is remembered from an earlier step.
    places = (start + step / 100 for step in itertools.count(1))
    return best_time(lambda: tab.step("move_wall", wall, next(places), gesture="drag"), seconds=3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ship", nargs="?", default="tanker")
    parser.add_argument("--wall", default="bulkhead 3")
    parser.add_argument("--at", type=float, default=72.8, help="the x that the wall starts from")
    options = parser.parse_args()
    with in_the_release() as run:
        released = float(run(RELEASED_STEP).split()[-1])
    dragged = bulkhead_step(options.ship, options.wall, options.at)
    print(f"A slider took {1000 * released:.0f} ms. A bulkhead takes {1000 * dragged:.0f} ms.")
    verdict("A dragged bulkhead, in slider steps of 0.1.0", dragged / released, at_most=3)

    playbacks = {
        "The ferry heeling": Tab(Workbench("ferry"), ("sweep", "Heel")),
        "The tanker heeling": Tab(Workbench(options.ship), ("sweep", "Heel")),
        "The ferry's launch": Tab(Workbench("ferry"), ("mode", "Launch")),
    }
    for case in ("collision", "open doors", "vehicle deck"):
        playbacks[f'The ferry flooding, "{case}"'] = Tab(
            Workbench("ferry", None, case), ("when", "In time")
        )
    for name, tab in playbacks.items():
        verdict(f"{name}: the largest frame in kB", tab.largest_frame() / 1000, at_most=48)

    small, middling, large = (heel_step(count) for count in (55_000, 220_000, 880_000))
    verdict(
        "A heel step at 220k triangles, in PyVista clips", middling[0] / middling[1], at_most=0.5
    )
    verdict("The step at 880k triangles, against 55k", large[0] / small[0], at_most=2)


if __name__ == "__main__":
    main()
