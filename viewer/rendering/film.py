"""Films from frames."""

from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from ...geometry import MetacentreError
from .. import style

if TYPE_CHECKING:
    from PIL.Image import Image

_KEY_COLOURS = (
    style.BLUE,
    style.FLOOD,
    style.TANK,
    style.OPENING,
    style.BUOYANCY,
    style.METACENTRE,
    style.WATER,
    style.OVERLAP,
    *style.TONES.values(),
    "#ffffff",
)
_PALETTE_SIZE, _FRAMES_A_SECOND = 200, 10


def require_video() -> None:
    if find_spec("imageio_ffmpeg") is None:
        raise MetacentreError(
            "Writing MP4 needs the extra `video`. In Metacentre's folder, run "
            '`pip install ".[video]"`. Or write a .gif.'
        )


def write_film(frames: Sequence["Image"], path: Path) -> None:
    (_write_mp4 if path.suffix.lower() == ".mp4" else _write_gif)(frames, path)


def _write_mp4(frames: Sequence["Image"], path: Path) -> None:
    import imageio_ffmpeg

    writer = imageio_ffmpeg.write_frames(
        str(path.resolve()),
        frames[0].size,
        fps=_FRAMES_A_SECOND,
        quality=8,
        ffmpeg_log_level="error",
    )
    writer.send(None)
    for frame in frames:
        writer.send(frame.tobytes())
    writer.close()


def _write_gif(frames: Sequence["Image"], path: Path) -> None:
    """One palette serves every frame, so that what stands still is stored once."""
    import numpy as np
    from PIL import Image, ImageColor

    samples = [np.asarray(frame)[::2, ::2] for frame in frames[:: 1 + len(frames) // 6]]
    common = Image.fromarray(np.concatenate(samples)).quantize(_PALETTE_SIZE, kmeans=2)
    # The legend's colours cover too few pixels to earn a place, yet they carry the meaning.
    keys = [value for colour in _KEY_COLOURS for value in ImageColor.getrgb(colour)]
    common.putpalette([*keys, *(common.getpalette() or [])])
    first, *rest = (frame.quantize(palette=common, dither=Image.Dither.NONE) for frame in frames)
    first.save(path, save_all=True, append_images=rest, duration=1000 // _FRAMES_A_SECOND, loop=0)
