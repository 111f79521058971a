"""Whether this machine can draw in 3D without a window."""

import subprocess
import sys
from functools import cache

from ...geometry import MetacentreError

# Without OpenGL, VTK ends the whole process, so the trial runs in one of its own.
_TRIAL = """
import vtkmodules.vtkRenderingOpenGL2
from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow
window = vtkRenderWindow()
window.SetOffScreenRendering(True)
window.AddRenderer(vtkRenderer())
window.Render()
raise SystemExit(0 if window.SupportsOpenGL() else 1)
"""


@cache
def has_opengl() -> bool:
    try:
        trial = subprocess.run(
            [sys.executable, "-P", "-c", _TRIAL], capture_output=True, timeout=120
        )
    except subprocess.TimeoutExpired:
        return False
    return trial.returncode == 0


def require_opengl() -> None:
    if not has_opengl():
        raise MetacentreError(
            "There is no OpenGL here to draw the 3D picture with. On Debian or Ubuntu, run "
            "`sudo apt-get install libosmesa6`; on Fedora, install mesa-libOSMesa; on Windows or "
            "macOS, update the graphics driver. Then run the command again."
        )
