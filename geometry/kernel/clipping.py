"""The exact clip of a closed mesh by a plane. See docs/method.md.

What lies below the plane is a sum of tetrahedra, from an apex in the plane to each wet piece of a
triangle. The cut adds nothing to it, since it lies in the same plane as the apex.
"""

import math
from typing import TypeAlias

from ..arrays import Floats, Vector, dot, minus
from ..plane import Frame
from .compiled import compilable, in_any_order
from .integrals import Integrals
from .tree import AREA, LEAF_SIZE, NS, WS, N, Tree, W, normal_of, triangle_at

Wet: TypeAlias = tuple[float, float, float, float, float]
"""Over tetrahedra: six times the volume, that times s along x, y and z, and the wet area."""
Cut: TypeAlias = tuple[float, float, float, float, float, float]
"""Multiples of the cut's ∫1, ∫u, ∫v, ∫u², ∫v² and ∫uv."""
Tip: TypeAlias = tuple[Vector, Vector, Vector, Vector, Vector, float, float, bool]
"""The corners a, b and c; the points p and q where a plane takes off the tip at a; their shares of
the way to b and c; and whether the tip is wet. If the plane misses, the tip has no size."""
compilable(dot)
compilable(minus)


@in_any_order
def plus_wet(a: Wet, b: Wet) -> Wet:
    """Add two sums over tetrahedra."""
    return a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3], a[4] + b[4]


@in_any_order
def plus_cut(a: Cut, b: Cut) -> Cut:
    """Add two sums over the cut."""
    return a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3], a[4] + b[4], a[5] + b[5]


@compilable
def _between(a: Vector, b: Vector, share: float) -> Vector:
    """Return the point at a share of the way from a to b.

    In this form, a corner that lies in the plane comes back exactly.
    """
    rest = 1 - share
    return rest * a[0] + share * b[0], rest * a[1] + share * b[1], rest * a[2] + share * b[2]


@compilable
def tip_of(a: Vector, b: Vector, c: Vector, normal: Vector, level: float) -> Tip:
    """Find the corner that the plane cuts off a triangle, and where it crosses the two sides.

    Wet, dry and cut triangles all take one path, so the processor can do a leaf's at once.
    """
    ha, hb, hc = dot(normal, a) - level, dot(normal, b) - level, dot(normal, c) - level
    # Turn the corners until a is alone on its side.
    if (ha < 0) == (hc < 0):
        a, b, c, ha, hb, hc = b, c, a, hb, hc, ha
    elif (ha < 0) == (hb < 0):
        a, b, c, ha, hb, hc = c, a, b, hc, ha, hb
    is_cut = (ha < 0) != (hb < 0)
    to_b = ha / (ha - hb) if is_cut else 0.0
    to_c = ha / (ha - hc) if is_cut else 0.0
    return a, b, c, _between(a, b, to_b), _between(a, c, to_c), to_b, to_c, (ha < 0) == is_cut


@compilable
def clip_triangle(
    a: Vector, b: Vector, c: Vector, frame: Frame, normal: Vector, level: float, apex: Vector
) -> tuple[Wet, Cut]:
    """Return what one triangle adds to the sums over the wet part and over the cut."""
    a, b, c, p, q, to_b, to_c, is_tip_wet = tip_of(a, b, c, normal, level)
    # Either the tip is wet, or (c, p, q) and (c, p, b) are. These are their shares of the area.
    top = a if is_tip_wet else c
    first = to_b * (to_c if is_tip_wet else 1 - to_c)
    second = 0.0 if is_tip_wet else 1 - to_b

    n = normal_of(a, b, c)
    six_volumes = dot((a[0] - apex[0], a[1] - apex[1], a[2] - apex[2]), n)
    wet = (
        six_volumes * (first + second),
        six_volumes * (first * (top[0] + p[0] + q[0]) + second * (c[0] + p[0] + b[0])),
        six_volumes * (first * (top[1] + p[1] + q[1]) + second * (c[1] + p[1] + b[1])),
        six_volumes * (first * (top[2] + p[2] + q[2]) + second * (c[2] + p[2] + b[2])),
        0.5 * math.sqrt(dot(n, n)) * (first + second),
    )
    # Seen from above, the cut's edge runs anticlockwise from p to q, or back if the tip is wet.
    pu, qu = dot(frame.along, p), dot(frame.along, q)
    pv, qv = dot(frame.across, p), dot(frame.across, q)
    twice_area = (pu * qv - qu * pv) * (-1.0 if is_tip_wet else 1.0)
    return wet, (
        twice_area,
        twice_area * (pu + qu),
        twice_area * (pv + qv),
        twice_area * (pu * pu + pu * qu + qu * qu),
        twice_area * (pv * pv + pv * qv + qv * qv),
        twice_area * (2 * pu * pv + pu * qv + qu * pv + 2 * qu * qv),
    )


@compilable
def wet_node(s: Floats, node: int, apex: Vector) -> Wet:
    """Return what the triangles of a wholly wet node add, from the node's sums alone."""
    x, y, z = apex
    return (
        s[node, W] - (x * s[node, N] + y * s[node, N + 1] + z * s[node, N + 2]),
        s[node, WS] - (x * s[node, NS] + y * s[node, NS + 3] + z * s[node, NS + 6]),
        s[node, WS + 1] - (x * s[node, NS + 1] + y * s[node, NS + 4] + z * s[node, NS + 7]),
        s[node, WS + 2] - (x * s[node, NS + 2] + y * s[node, NS + 5] + z * s[node, NS + 8]),
        s[node, AREA],
    )


@compilable
def clip_tree(tree: Tree, frame: Frame, normal: Vector, level: float) -> Integrals:
    """Integrate what lies below `normal · p = level`, about the origin and in the frame's axes.

    The cut is given as it is seen along `frame.up`, which is the normal itself but under a wave.
    """
    leaves, links, boxes, sums = tree
    nx, ny, nz = normal
    low_x, low_y, low_z = (0 if nx >= 0 else 3), (1 if ny >= 0 else 4), (2 if nz >= 0 else 5)
    top_x, top_y, top_z = 3 - low_x, 5 - low_y, 7 - low_z
    # With no cap to cancel the apex stays at the origin, since a distant one would cost digits.
    has_cap = nx * boxes[0, top_x] + ny * boxes[0, top_y] + nz * boxes[0, top_z] >= level
    apex = (level * nx, level * ny, level * nz) if has_cap else (0.0, 0.0, 0.0)
    wet, cut = (0.0, 0.0, 0.0, 0.0, 0.0), (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)

    node = 0
    while node < len(links):
        after = links[node, 0]
        if nx * boxes[node, low_x] + ny * boxes[node, low_y] + nz * boxes[node, low_z] >= level:
            node = after
        elif nx * boxes[node, top_x] + ny * boxes[node, top_y] + nz * boxes[node, top_z] < level:
            wet = plus_wet(wet, wet_node(sums, node, apex))
            node = after
        else:
            if after == node + 1:
                for slot in range(LEAF_SIZE):
                    a, b, c = triangle_at(leaves, links[node, 1], slot)
                    more_wet, more_cut = clip_triangle(a, b, c, frame, normal, level, apex)
                    wet, cut = plus_wet(wet, more_wet), plus_cut(cut, more_cut)
            node += 1

    volume = wet[0] / 6
    moment = (
        wet[1] / 24 + apex[0] * volume / 4,
        wet[2] / 24 + apex[1] * volume / 4,
        wet[3] / 24 + apex[2] * volume / 4,
    )
    return Integrals(
        volume=volume,
        volume_u=dot(frame.along, moment),
        volume_v=dot(frame.across, moment),
        volume_n=dot(frame.up, moment),
        wetted_area=wet[4],
        area=cut[0] / 2,
        area_u=cut[1] / 6,
        area_v=cut[2] / 6,
        area_uu=cut[3] / 12,
        area_vv=cut[4] / 12,
        area_uv=cut[5] / 24,
        elevation=0.0,
    )
