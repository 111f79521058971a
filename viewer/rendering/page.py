"""A scene as one HTML file that needs nothing else."""

import io
import json
import re
import zipfile
from html import escape
from typing import TYPE_CHECKING, Any

from ...files.errors import printable
from ..style import FLOOD, INK, MUTED
from .subject import Subject

if TYPE_CHECKING:
    from ..scenes.afloat import Scene

_PANEL = (
    "position:fixed;z-index:10;top:14px;left:14px;max-width:330px;padding:12px 16px;"
    f"background:#fffe;border-radius:8px;font:14px/1.5 system-ui,sans-serif;color:{INK}"
)
_SYMBOLS = {"s": "■", "o": "●", "_": "▬"}


def page_of(scene: "Scene", subject: Subject) -> str:
    def text(words: str) -> str:
        return escape(printable(words))

    html = _viewer_with(scene.stage.plotter.render_window)
    parts = [
        f"<b style='font-size:18px'>{text(scene.ship.name)}</b><div "
        f"style='color:{MUTED}'>{text(subject.caption)}</div>"
    ]
    for frame in subject.frames:
        rows = "".join(
            f"<tr><td style='color:{MUTED}'>{text(name)}<td align=right>{text(value)}"
            for name, value in frame.figures
        )
        colour = FLOOD if frame.is_alarming else INK
        parts.append(f"<p style='color:{colour}'>{text(frame.words)}</p>")
        parts.append(f"<table width=100% style='font:inherit'>{rows}</table><br>")
    parts += [
        f"<div><span style='color:{colour}'>{_SYMBOLS[marker]}</span> {name}</div>"
        for name, marker, colour in scene.stage.legend
    ]
    html = re.sub(r"<link[^>]*\bhref=[\"']?https?://[^>]*>", "", html)
    html = html.replace("max(t2Color,0.01)", "max(t2Color,0.0001)")  # as in app/static/page.js
    html = html.replace("https://kitware.github.io/vtk-js/icon/", "data:,")
    html = re.sub(r"<title>[^<]*</title>", "", html, count=1)
    html = html.replace(
        "<head>", f"<head><meta charset='utf-8'><title>{text(scene.ship.name)}</title>", 1
    )
    before, end, after = html.rpartition("</body>")
    # The scene takes over the element of class "content", or else the whole body.
    panel = f"<div id='caption' style='{_PANEL}'>{''.join(parts)}</div>"
    return f"{before}<div class='content'></div>{panel}{end}{after}"


def _viewer_with(window: Any) -> str:
    """Trame's offline viewer round the scene. PyVista's own export would download a runtime."""
    from trame_vtk.modules.vtk import serializers
    from trame_vtk.modules.vtk.serializers.cache import PROP_CACHE
    from trame_vtk.tools.vtksz2html import write_html

    serializers.initialize_serializers()
    PROP_CACHE.clear()  # or it leaves out the properties that it has written before
    context = serializers.SynchronizationContext()
    window_id = serializers.reference_id(window)
    described: Any = serializers.serialize(None, window, window_id, context, 1)
    camera = window.GetRenderers().GetFirstRenderer().GetActiveCamera()
    described["extra"] = {
        "vtkRefId": window_id,
        "centerOfRotation": camera.GetFocalPoint(),
        "camera": serializers.reference_id(camera),
    }
    arrays = {
        entry["hash"]: {**entry, "content": context.get_cached_data_array(entry["hash"])}
        for entry in serializers.extract_array_hash(described)
    }
    packed, page = io.BytesIO(), io.StringIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("index.json", json.dumps({"hashes": arrays, "scene": described}))
    write_html(packed.getvalue(), page)
    return page.getvalue()
