"""STEP and IGES. Open CASCADE prints, and can crash on a bad file, so it runs apart."""

import os
import subprocess
import sys
from collections.abc import Iterator, Mapping
from importlib.util import find_spec
from typing import Any

import numpy as np

from ...files.errors import MeshError
from ...files.limits import MOST_TRIANGLES
from ...files.notices import Notice, notice
from ..drawing import Drawing, Source, damaged
from ..mesh import Mesh
from .foreign import foreign_reader, needs_extra, unsound
from .iges_text import blanked, with_ranges

_LONGEST_SECONDS = 1800


def read_cad(source: Source) -> Drawing:
    """Mesh a STEP or IGES file in another process, and read the triangles that it writes."""
    if find_spec("OCP") is None:
        raise needs_extra(source)
    end = source.data.rstrip(b"\0\x1a \r\n\t")[-200:]
    if not (b"END-ISO-10303-21" in end or end.rsplit(b"\n", 1)[-1][72:73] == b"T"):
        raise unsound(source)
    options = source.options
    # The tolerance is given on the ship, and the mesher needs it on the drawing.
    stretch = max(options.stretch or [1.0])
    tolerance = (options.tolerance or 0.0) / options.factor(None) / stretch
    with foreign_reader(source) as path:
        result, hidden = path.with_suffix(".npz"), 0
        if source.kind == ".iges":
            path.write_bytes(with_ranges(source.data))
            hidden, count = blanked(source.data)
            if hidden == count:  # if none is shown, all count
                hidden = 0
        units = "file" if options.units else "metres"
        arguments = [path, result, tolerance, units, MOST_TRIANGLES, hidden, os.getpid()]
        finished = subprocess.run(
            [sys.executable, "-P", "-m", f"{__package__}.cad_mesher", *map(str, arguments)],
            capture_output=True,
            timeout=_LONGEST_SECONDS,
        )
        if b"ImportError" in finished.stderr:
            cause = finished.stderr.decode(errors="replace").strip().splitlines()[-1]
            raise MeshError(f"Open CASCADE does not load ({cause}). Install what it names.")
        with np.load(result) as arrays:
            if str(arrays["fault"]):
                raise MeshError(str(arrays["fault"]))
            if not len(arrays["faces"]):
                raise damaged("it holds no surfaces")
            unit = float(arrays["unit"])
            return Drawing(
                Mesh(arrays["vertices"], arrays["faces"]),
                tuple(arrays["names"].tolist()),
                arrays["groups"],
                unit,
                tuple(_notes(arrays, options.factor(unit) * stretch)),
            )


def _notes(arrays: Mapping[str, Any], factor: float) -> Iterator[Notice]:
    """Yield what the mesher left out or missed. `factor` turns its lengths into metres of ship."""
    if hidden := int(arrays["hidden"]):
        yield notice("hull.hidden-bodies", count=hidden)
    if missed := int(arrays["missed"]):
        yield notice("hull.surfaces-not-meshed", count=missed)
    if count := len(arrays["too_far"]):
        distance, tolerance = arrays["too_far"].max() * factor, arrays["tolerance"] * factor
        yield notice("hull.tolerance-missed", distance=distance, count=count, tolerance=tolerance)
