"""Bounds far above real use, so that a damaged file is refused before it fills the memory."""

import math
from collections.abc import Sized

from .errors import MeshError, MetacentreError

MOST_TRIANGLES = 10_000_000
MOST_BYTES = 2_000_000_000
MOST_TEXT_BYTES = 50_000_000  # of a ship file or a table
MOST_CELLS = 1_000_000
# Real meshes shrink by 3 to 30 times when packed.
_MOST_PACKING, _ALWAYS_UNPACKED = 100, 100_000_000
_ALWAYS_PARSED = 20_000_000  # XML takes far more time and memory than its size
_MOST_RESULTS, SEARCHES = 200_000, 20_000  # the second is of results that each take a search


def most_unpacked(packed_size: int, is_xml: bool = False) -> int:
    """Return the most bytes to which a packed file of this size may unpack."""
    always = _ALWAYS_PARSED if is_xml else _ALWAYS_UNPACKED
    return min(MOST_BYTES, max(always, _MOST_PACKING * packed_size))


def check_cells(count: int) -> None:
    """Refuse a table with too many cells."""
    if count > MOST_CELLS:
        raise MetacentreError(f"It has more than {MOST_CELLS:,} cells. Give a smaller table.")


def check_product(most: int = _MOST_RESULTS, **lists: Sized) -> None:
    """Refuse lists that make too many results, when each is worked through for all the others."""
    if (count := math.prod(map(len, lists.values()))) > most:
        sizes = " by ".join(f"{len(values):,} {name}" for name, values in lists.items())
        raise MetacentreError(
            f"{sizes} make {count:,} results, and the limit is {most:,}. Use longer steps."
        )


def check_triangles(count: int) -> None:
    """Refuse a mesh with too many triangles."""
    if count > MOST_TRIANGLES:
        raise MeshError(
            f"It has {count:,} triangles, and the limit is {MOST_TRIANGLES:,}. Export it with a "
            "coarser mesh."
        )
