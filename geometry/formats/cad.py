"""STEP and IGES. Open CASCADE prints, and can crash on a bad file, so it runs apart."""

import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from ...files.errors import MeshError
from ...files.limits import MOST_TRIANGLES
from ..mesh import Mesh
from .drawing import Drawing, Source, damaged
from .foreign import foreign_reader, needs_extra, unsound

_LONGEST_SECONDS = 1800


def read_cad(source: Source) -> Drawing:
    if find_spec("OCP") is None:
        raise needs_extra(source)
    end = source.data.rstrip(b"\0\x1a \r\n\t")[-200:]
    if not (b"END-ISO-10303-21" in end or end.rsplit(b"\n", 1)[-1][72:73] == b"T"):
        raise unsound(source)
    options = source.options
    # The tolerance is given on the ship, and the mesher needs it on the drawing.
    tolerance = (options.tolerance or 0.0) / options.factor(None)
    with foreign_reader(source) as path:
        result = path.with_suffix(".npz")
        arguments = [path, result, tolerance, "file" if options.units else "metres", MOST_TRIANGLES]
        finished = subprocess.run(
            [sys.executable, "-P", Path(__file__).with_name("cad_mesher.py"), *map(str, arguments)],
            capture_output=True,
            timeout=_LONGEST_SECONDS,
        )
        if b"ImportError" in finished.stderr:
            cause = finished.stderr.decode(errors="replace").strip().splitlines()[-1]
            raise MeshError(f"Open CASCADE does not load ({cause}). Install what it names.")
        with np.load(result) as found:
            if str(found["fault"]):
                raise MeshError(str(found["fault"]))
            if not len(found["faces"]):
                raise damaged("it holds no surfaces")
            missed = int(found["missed"])
            return Drawing(
                Mesh(found["vertices"], found["faces"]),
                tuple(found["names"].tolist()),
                found["groups"],
                float(found["unit"]),
                (f"Left out {missed} of its surfaces, which would not mesh.",) if missed else (),
            )
