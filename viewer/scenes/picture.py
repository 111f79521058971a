"""One instant of a scene, as data. A PyVista plotter and a browser both draw from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...geometry.arrays import Floats, VectorLike
from .layers import LAYERS, SIGNS
from .shapes import Shape

VIEW_ANGLE = 28.0  # degrees, from top to bottom


class Mark(NamedTuple):
    """A point, or a line to another, in hull axes."""

    kind: str  # one of SIGNS
    at: VectorLike
    to: VectorLike | None = None
    label: str = ""  # always on show
    name: str = ""  # shown on hover
    subject: tuple[str, str] | None = None  # the kind and the name of what a click on it picks


class Key(NamedTuple):
    label: str
    form: str
    colour: str


@dataclass(frozen=True, eq=False)
class Picture:
    layers: Mapping[str, Sequence[Shape]]
    size: float
    """Of the ship, in metres."""
    matrix: Floats = field(default_factory=lambda: np.eye(4))
    """It places all that is on board."""
    marks: Sequence[Mark] = ()
    tints: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """For a layer whose shapes each have their own colour."""
    rooms: Mapping[str, Shape] = field(default_factory=dict)
    """What a pointer can name."""
    more_keys: Sequence[Key] = ()

    def shapes(self, layer: str) -> list[tuple[Shape, str]]:
        """Those that have something to draw, each with its tint if it has one."""
        shapes = self.layers.get(layer, ())
        tints = self.tints.get(layer) or [""] * len(shapes)
        return [pair for pair in zip(shapes, tints, strict=True) if len(pair[0].cells)]

    @property
    def legend(self) -> list[Key]:
        """Only of what is on show, and does not explain itself."""
        kinds = {mark.kind for mark in self.marks}
        keys = [
            Key(layer.label, "line" if layer.width else "patch", layer.colour)
            for name, layer in LAYERS.items()
            if layer.label and self.shapes(name)
        ]
        signs = [sign for kind, sign in SIGNS.items() if sign.label and kind in kinds]
        return [*self.more_keys, *keys, *(Key(one.label, one.form, one.colour) for one in signs)]
