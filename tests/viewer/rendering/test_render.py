import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from metacentre.geometry import MetacentreError
from metacentre.viewer import render, scene
from metacentre.viewer.rendering import opengl, pictures

from support.optional import needs_opengl, require
from support.ships import BOX_FILE, BREACHED_HOLD, LAUNCH, MIDSHIP_ROOM


def floodwater_share(path):
    """Floodwater is the only large thing that is a deep blue. The sea is greener."""
    with Image.open(path) as picture:
        pixels = np.asarray(picture.convert("RGB"), dtype=float)
    scene = pixels[: int(0.9 * len(pixels)), : int(0.7 * pixels.shape[1])]
    red, green, blue = np.moveaxis(scene, 2, 0)
    return ((blue > green + 55) & (blue > red + 90)).mean()


@needs_opengl
def test_floodwater_shows_only_in_the_damaged_picture(box, tmp_path):
    ship = box(MIDSHIP_ROOM)
    render(ship, tmp_path / "intact.png")
    render(ship, tmp_path / "damaged.png", flood=["hold"])
    assert floodwater_share(tmp_path / "intact.png") < 0.001
    assert floodwater_share(tmp_path / "damaged.png") > 0.01


@needs_opengl
def test_a_film_of_heeling_moves(run, box_file, monkeypatch):
    monkeypatch.setattr(pictures, "_FILM_FRAMES", 8)
    run("render", box_file(), "-o", "heel.gif", "--animate", "heel", "--heel", 30)
    with Image.open("heel.gif") as film:
        first = np.asarray(film.convert("RGB"))
        film.seek(film.n_frames // 2)
        assert film.n_frames == 8
        assert (np.asarray(film.convert("RGB")) != first).mean() > 0.05


def test_without_opengl_the_cure_is_named(box, tmp_path, monkeypatch):
    monkeypatch.setattr(opengl, "has_opengl", lambda: False)
    with pytest.raises(MetacentreError, match="libosmesa6"):
        render(box(), tmp_path / "a.png")
    assert not (tmp_path / "a.png").exists()


def test_a_scene_is_a_plotter_with_the_ship_at_its_heel(box):
    plotter = scene(box(), heel=20, off_screen=True)
    matrix = plotter.actors["near shell"].user_matrix
    # Heeled to starboard, the port side rises, and the waterline still runs through z = 5.
    assert matrix[2, 1] == pytest.approx(np.sin(np.radians(20)))
    assert (matrix @ (50, 0, 5, 1))[2] == pytest.approx(0, abs=1e-9)
    plotter.close()


def test_a_page_stands_alone_and_keeps_names_as_text(run, box_file):
    path = box_file(MIDSHIP_ROOM, BOX_FILE.replace('"Box"', '"<script>x()</script>"'))
    run("render", path, "--flood", "hold", "-o", "page.html")
    page = Path("page.html").read_text(encoding="utf-8")
    assert "<script>x()" not in page
    assert "&lt;script&gt;x()" in page
    assert "6.173 m" in page  # the flooded draught, 5 / (1 - 0.95 * 0.2)
    assert not re.search(r"<(link|script)[^>]*(href|src)=.?https?:", page)


@needs_opengl
@pytest.mark.parametrize(
    ("animation", "more"), [("trim", ""), ("flood", BREACHED_HOLD), ("launch", LAUNCH)]
)
def test_each_animation_moves(run, box_file, monkeypatch, animation, more):
    monkeypatch.setattr(pictures, "_FILM_FRAMES", 4)
    run("render", box_file(more), "-o", "film.gif", "--animate", animation)
    with Image.open("film.gif") as film:
        first = np.asarray(film.convert("RGB"))
        film.seek(2)
        assert (np.asarray(film.convert("RGB")) != first)[:, :650].mean() > 0.005


@needs_opengl
def test_a_film_may_be_an_mp4(run, box_file, monkeypatch):
    ffmpeg = require("imageio_ffmpeg")
    monkeypatch.setattr(pictures, "_FILM_FRAMES", 4)
    run("render", box_file(), "-o", "film.mp4")
    assert ffmpeg.count_frames_and_secs("film.mp4")[0] == 4


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--animate", "spin"], "heel, trim, flood, launch"),
        (["--animate", "launch"], "[launch]"),
        (["--animate", "flood"], "no damage case"),
        (["--animate", "trim", "--heel", 5], "takes no --heel"),
    ],
)
def test_what_cannot_be_filmed_is_refused(run, box_file, options, words):
    assert words in run("render", box_file(), "-o", "film.gif", *options, code=2).err
