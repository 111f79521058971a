"""One step of the viewer's heel slider, on the ferry with ever finer triangles."""

import asyncio
import itertools
from dataclasses import replace
from unittest import mock

import numpy as np
import pyvista as pv
from measuring import best_time, verdict
from scipy.optimize import brentq
from trame_vtk.modules.vtk import get_helper

from metacentre.geometry import Solid
from metacentre.geometry.cutting.booleans import manifold_of, solid_of_manifold
from metacentre.models import load_ship
from metacentre.viewer.app import document
from metacentre.viewer.app.server import Site
from metacentre.viewer.app.workbench import Workbench
from metacentre.viewer.scenes.stage import Stage


def refined(hull: Solid, count: int) -> Solid:
    """About `count` triangles. They are shaken a little, so that no two lie in one plane."""
    manifold = manifold_of(hull)
    edge = brentq(lambda m: manifold.refine_to_length(m).num_tri() - count, 0.12, 5, rtol=0.003)
    fine = solid_of_manifold(manifold.refine_to_length(edge))
    shake = np.random.default_rng(0).normal(0, 1e-4, fine.vertices.shape)
    return Solid(fine.vertices + shake, fine.faces)


def array_sizes(node: object) -> dict[str, int]:
    """The arrays that a scene's state names, by the hash that the browser keeps them under."""
    if isinstance(node, dict) and "hash" in node:
        return {node["hash"]: node["size"]}
    children = node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
    return {key: size for child in children for key, size in array_sizes(child).items()}


async def measured(count: int) -> tuple[float, float, float]:
    ferry = load_ship("ferry")
    ferry = replace(ferry, hull=refined(ferry.hull, count))
    with mock.patch.object(document, "load_ship", return_value=ferry):
        bench = Workbench(Stage(pv.Plotter(off_screen=True)), "ferry", None, {})
    site = Site(bench)
    serving = asyncio.ensure_future(site.start(0, exec_mode="coroutine"))
    await site.server.ready
    bench.act("sweep", "Heel")
    heels = (5 + step * 7.3137 % 40 for step in itertools.count())
    solving = best_time(lambda: bench.act("seek", next(heels)))
    whole = best_time(lambda: site.step("seek", next(heels)))

    def arrays() -> dict[str, int]:
        site.step("seek", next(heels))
        window = bench.stage.plotter.render_window
        return array_sizes(get_helper(site.server).scene(window, new_state=True))

    first, second = arrays(), arrays()
    fresh = sum(size for key, size in second.items() if key not in first)
    await site.server.stop()
    await serving

    mesh = pv.PolyData.from_regular_faces(np.array(ferry.hull.vertices), np.array(ferry.hull.faces))
    clipping = best_time(lambda: mesh.clip_closed_surface(normal=(0, -0.3, -1), origin=(60, 0, 5)))
    print(
        f"{len(ferry.hull.faces):>9,} triangles: solve and mesh {1000 * solving:.1f} ms, whole "
        "step "
        f"{1000 * whole:.1f} ms, PyVista's clip {1000 * clipping:.1f} ms. A step sends {fresh:,} "
        f"of the scene's {sum(second.values()):,} numbers."
    )
    return solving, whole, clipping


def main() -> None:
    small, middling, large = (asyncio.run(measured(n)) for n in (55_000, 220_000, 880_000))
    verdict("Solving and meshing, in PyVista clips", middling[0] / middling[2], at_most=0.5)
    verdict("The whole step at 880k triangles, against 55k", large[1] / small[1], at_most=2)


if __name__ == "__main__":
    main()
