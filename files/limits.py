"""Bounds far above real use, so that a damaged file is refused before it fills the memory."""

from .errors import MeshError

MOST_TRIANGLES = 10_000_000
MOST_BYTES = 2_000_000_000
MOST_TEXT_BYTES = 50_000_000  # of a ship file or a table
MOST_CELLS = 1_000_000
# Real meshes shrink by 3 to 30 times when packed.
_MOST_PACKING, _ALWAYS_UNPACKED = 100, 100_000_000


def most_unpacked(packed_size: int) -> int:
    return min(MOST_BYTES, max(_ALWAYS_UNPACKED, _MOST_PACKING * packed_size))


def check_triangles(count: int) -> None:
    if count > MOST_TRIANGLES:
        raise MeshError(
            f"It has {count:,} triangles, and the limit is {MOST_TRIANGLES:,}. Export it with a "
            "coarser mesh."
        )
