"""Scenes without a screen: as a plotter, a picture, a film or a page."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...files.writing import check_output, replacing
from ...geometry import MetacentreError
from ...hydro import equilibrium
from ...hydro.parallel.batch import Progress
from ...models import DamageCase, Loading, Ship
from ..scenes.afloat import dry_picture, extent_of, picture_of
from ..stories.story import Frame
from ..stories.sweeps import afloat_frame
from .film import require_video, write_film
from .opengl import require_opengl
from .page import page_of
from .poster import SCENE_SHAPE, Poster
from .subject import Subject, subject_of

if TYPE_CHECKING:
    import pyvista as pv
    from PIL.Image import Image

    from ..scenes.stage import Stage

_STILL_WIDTH, _FILM_WIDTH, _FILM_FRAMES = 1600, 960, 48
_PAGE_FRAMES = 90


def scene(
    ship: Ship,
    loading: Loading | str | None = None,
    *,
    heel: float | None = None,
    case: DamageCase | str | None = None,
    flood: Iterable[str] | str | None = None,
    **plotter_options: Any,
) -> "pv.Plotter":
    """Build the 3D scene of the ship afloat, to show from a script or a notebook.

    Args:
        ship: As from `load_ship`.
        loading: A `Loading`, or the name of one of the ship's. By default, its first.
        heel: Hold the ship at this many degrees. By default it is at rest.
        case: A `DamageCase`, or the name of one, to show the ship flooded.
        flood: Or else the names of compartments to open to the sea.
        plotter_options: For `pyvista.Plotter`.

    Returns:
        A PyVista plotter. Call its `show()`.
    """
    return _staged(ship, subject_of(ship, loading, heel, case, flood), 1.0, plotter_options).plotter


def render(
    ship: Ship,
    path: str | PathLike[str],
    loading: Loading | str | None = None,
    *,
    heel: float | None = None,
    case: DamageCase | str | None = None,
    flood: Iterable[str] | str | None = None,
    animate: str | None = None,
    area: float | None = None,
    progress: Progress | None = None,
) -> None:
    """Draw the ship in 3D without a screen: as a picture, a stand-alone page or a film.

    Args:
        ship: As from `load_ship`.
        path: Its name ends in .png or .html, or for a film in .gif or .mp4.
        loading: A `Loading`, or the name of one of the ship's. By default, its first.
        heel: Hold the ship at this many degrees. A film ends there.
        case: A `DamageCase`, or the name of one, to show the ship flooded.
        flood: Or else the names of compartments to open to the sea.
        animate: "heel", "trim", "flood" or "launch". A page plays it, and a picture shows its
            end.
        area: The size of a breach in m², as in `hydro.flood`.
        progress: A function that is told how many steps are done, and how many there are.
    """
    path = Path(path)
    kind = path.suffix.lower()
    check_output(path, ship.provenance.files, [".png", ".gif", ".mp4", ".html"])
    is_film = kind in (".gif", ".mp4")
    if kind == ".mp4":
        require_video()
    animate = animate or ("heel" if is_film else None)
    count = _FILM_FRAMES if is_film else _PAGE_FRAMES if kind == ".html" else 12
    subject = subject_of(ship, loading, heel, case, flood, animate, count, area)
    if kind == ".html":
        with replacing(path) as scratch:
            scratch.write_text(page_of(ship, subject), encoding="utf-8")
        return
    if not is_film:
        subject = replace(subject, frames=_last(subject.frames), passed=subject.frames[:1])
    require_opengl()
    import pyvista as pv

    width = _FILM_WIDTH if is_film else _STILL_WIDTH
    # Larger, and shrunk afterwards: not every OpenGL can smooth the edges itself.
    size = [round((1.5 if is_film else 2) * width * share) for share in SCENE_SHAPE]
    # VTK reports each display that it fails to find before it settles on drawing without one.
    with pv.vtk_verbosity("off"), replacing(path) as scratch:
        stage = _staged(ship, subject, size[0] / 1150, {"off_screen": True, "window_size": size})
        try:
            images = list(_images(stage, ship, subject, width, progress if is_film else None))
            if is_film:
                pause = images[-2:0:-1] if subject.goes_back else images[-1:] * 12
                write_film(images + pause, scratch)
            else:
                images[0].save(scratch, optimize=True)
        except OSError as error:
            raise MetacentreError(f"Cannot write {path}: {error.strerror or error}.") from None
        finally:
            stage.plotter.close()


def _last(frames: list[Frame]) -> list[Frame]:
    """Of a loss it is the middle, since at its end there is little left to see."""
    lost = [frame for frame in frames if frame.is_illustration]
    return [lost[len(lost) // 2]] if lost else frames[-1:]


def bare_picture(ship: Ship, loading: Loading | None) -> "Image":
    """The ship at rest, or else dry, with no figures."""
    import pyvista as pv
    from PIL import Image

    frames = [afloat_frame(ship, equilibrium(ship, loading), forces=False)] if loading else []
    with pv.vtk_verbosity("off"):
        plotter = _staged(
            ship, Subject("", frames), 1.8, {"off_screen": True, "window_size": [2400, 1400]}
        ).plotter
        try:
            plotter.show(auto_close=False)
            return Image.fromarray(plotter.screenshot()).reduce(2)
        finally:
            plotter.close()


def _staged(ship: Ship, subject: Subject, line_scale: float, options: dict[str, Any]) -> "Stage":
    import pyvista as pv

    from ..scenes.stage import Stage

    plotter: Any = pv.Plotter(**options)
    plotter.disable_anti_aliasing()
    stage, (width, height) = Stage(plotter, line_scale), plotter.window_size
    stage.look_at(extent_of(ship, subject.framed), *subject.view, width / height)
    stage.show(picture_of(ship, subject.frames[0].sight) if subject.frames else dry_picture(ship))
    return stage


def _images(
    stage: "Stage", ship: Ship, subject: Subject, width: int, progress: Progress | None
) -> Iterator["Image"]:
    stage.plotter.show(auto_close=False)
    poster = Poster(ship.name, subject.caption, subject.charts, width)
    for done, frame in enumerate(subject.frames or [None], 1):
        picture = picture_of(ship, frame.sight) if frame else dry_picture(ship)
        stage.show(picture)
        stage.plotter.render()
        yield poster.image(stage.plotter.screenshot(), frame, picture.legend)
        if progress:
            progress(done, len(subject.frames))
