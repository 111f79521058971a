"""One solid from several bodies, in which nothing counts twice."""

import numpy as np

from ..cutting.booleans import contains, union, without_cavities
from ..mesh import Mesh, face_volumes, joined, surface_area
from ..solid import Solid, solid_of
from .abutting import REACH, abutted
from .log import Log, UnrepairableError


def united(bodies: list[Mesh], log: Log, reach: float = REACH) -> Solid:
    """Unite closed bodies into one solid, closing gaps up to `reach`, a share of the size."""
    if not bodies:
        raise UnrepairableError(
            "The mesh encloses no volume: it is flat, or its faces do not join. Export the hull's "
            "whole outer surface."
        )
    if len(bodies) == 1:
        return solid_of(bodies[0])
    solids = sorted(map(solid_of, bodies), key=lambda solid: -solid.volume)
    main, others = solids[0], []
    for solid in solids[1:]:
        corners = solid.vertices[solid.faces]
        if contains(main, np.concatenate([solid.vertices, corners.mean(axis=1)])).all():
            code = "repair.inner-skin" if solid.volume > main.volume / 2 else "repair.inner-bodies"
            log.note("dropped", code, corners, 1)
        else:
            others.append(solid)
    if not others:
        return main
    main, *others = abutted([main, *others], log, reach)
    apart, whole = joined([main, *others]), union([main, *others])
    if surface_area(whole) >= (1 - 1e-9) * surface_area(apart):
        return solid_of(apart)
    overlap = max(sum(solid.volume for solid in [main, *others]) - whole.volume, 0.0)
    lesser = joined(others)
    marks, count = lesser.vertices[lesser.faces], len(others) + 1
    if overlap > 1e-9 * whole.volume:
        log.note("joined", "repair.united-overlap", marks, count, overlap=overlap)
    else:
        log.note("joined", "repair.united", marks, count)
    whole, cavities = without_cavities(whole)
    for cavity in cavities:
        if -face_volumes(cavity).sum() > 1e-9 * whole.volume:
            log.note("dropped", "repair.sealed-spaces", cavity.vertices[cavity.faces], 1)
    return whole
