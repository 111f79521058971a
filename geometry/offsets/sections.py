"""Sections from the points of a table."""

from itertools import groupby

import numpy as np

from ...files.errors import MeshError
from ..arrays import Floats

MOST_LINES = 2000


def sections_of(points: Floats) -> list[Floats]:
    """Group points by their x, and return the port side of each section."""
    rows = sorted(points.tolist(), key=lambda point: point[0])
    sections = [np.array([*section]) for _, section in groupby(rows, key=lambda point: point[0])]
    longest = max(map(len, sections), default=0)
    if not (2 <= len(sections) <= MOST_LINES and 2 <= longest <= MOST_LINES):
        raise MeshError(
            f"It has {len(sections)} stations of up to {longest} points. Give from 2 to "
            f"{MOST_LINES:,} of each, with one x for all the points of a station."
        )
    return [_port_side(section) for section in sections]


def _port_side(section: Floats) -> Floats:
    """Return the points from the keel up. One half of a whole section must mirror the other."""
    y = section[:, 1]
    if y.min() < 0 < y.max():
        if not np.allclose(np.sort(y[y > 0])[-1], -y.min(), rtol=1e-3):
            raise MeshError(
                f"The station at x = {section[0, 0]:g} is not symmetric about y = 0. Give "
                "half-breadths from the centreline."
            )
        section = _port_run(section)
    section = np.column_stack([section[:, 0], np.abs(section[:, 1]), section[:, 2]])
    area = (section[1:, 1] + section[:-1, 1]) @ np.diff(section[:, 2])
    return section if (area or section[-1, 2] - section[0, 2]) >= 0 else section[::-1]


def _port_run(section: Floats) -> Floats:
    """Return the port points of a whole section, which may be a ring that starts anywhere."""
    if (section[0] == section[-1]).all():
        section = section[:-1]
    to_port = section[:, 1] > 0
    starts = np.flatnonzero(to_port & ~np.roll(to_port, 1))
    if len(starts) > 1:  # the two sides are listed in turn
        return section[section[:, 1] >= 0]
    run = section[(starts[0] + np.arange(-1, to_port.sum() + 1)) % len(section)]
    # Each side may be listed from the keel, which then does not close the top.
    if (run[0] == run[-1]).all():
        run = run[:-1] if run[1, 2] <= run[-2, 2] else run[1:]
    return run[run[:, 1] >= 0]
