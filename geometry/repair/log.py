"""What a repair did and where, or where it had to stop."""

from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ...files.errors import MeshError
from ...files.notices import Notice, kinds_in, notice
from ...files.phrases import place
from ..arrays import Floats
from ..import_options import ImportOptions

RepairKind: TypeAlias = Literal["added", "dropped", "turned", "joined"]

CLOSE_IT = notice("repair.close-it")
"""Ends the refusal of a mesh with a hole, unless a likelier cure is found."""


class Repair(NamedTuple):
    """One kind of change that was made to a mesh, and where it was made."""

    kind: RepairKind
    notice: Notice
    marks: Floats  # edges (e, 2, 3) or triangles (f, 3, 3), for the viewer to colour
    width: float = 0.0  # of the widest gap along those edges

    @property
    def summary(self) -> Notice:
        """Its notice without the place, for a reader who is shown that."""
        return notice(self.notice.code, **dict(self.notice.facts) | {"place": ()})


class UnrepairableError(MeshError):
    """A mesh that cannot be closed. `marks` shows where the trouble is, as a repair's do."""

    origin: tuple[Path, ImportOptions] | None = None

    def __init__(self, *causes: Notice | str, marks: Floats | None = None) -> None:
        super().__init__(*causes)
        self.marks = np.empty((0, 2, 3)) if marks is None else marks


class Log:
    """Gathers like repairs into one notice, whose `count`, `area` and `place` cover them all."""

    def __init__(self) -> None:
        self._entries: dict[tuple[RepairKind, Notice], list[tuple[int, Floats, float]]] = {}

    def note(
        self,
        kind: RepairKind,
        code: str,
        marks: Floats,
        count: int | None = None,
        width: float = 0.0,
        **facts: float,
    ) -> None:
        """Record a repair at the marks, unless there are none. `count` is theirs by default."""
        if len(marks):
            entry = (len(marks) if count is None else count, marks, width)
            self._entries.setdefault((kind, notice(code, **facts)), []).append(entry)

    def copy(self) -> "Log":
        twin = Log()
        twin._entries = {key: list(entries) for key, entries in self._entries.items()}
        return twin

    def repairs(self) -> tuple[Repair, ...]:
        """Return one repair for each kind and notice that was recorded."""
        repairs = []
        for (kind, noted), entries in self._entries.items():
            counts, every_mark, widths = zip(*entries, strict=True)
            marks = np.concatenate(every_mark)
            where = notice("repair.place", span=span(marks))
            facts = {"count": sum(counts), "area": area_of(marks), "place": where}
            facts = {name: facts[name] for name in kinds_in(noted.code) if name in facts}
            whole = notice(noted.code, **dict(noted.facts), **facts)
            repairs.append(Repair(kind, whole, marks, max(widths)))
        return tuple(repairs)


def area_of(marks: Floats) -> float:
    """Return the area of marks that are triangles. Edges have none."""
    sides = marks - marks[:, :1]
    return float(np.linalg.norm(np.cross(sides[:, 1], sides[:, -1]), axis=1).sum() / 2)


def span(marks: Floats) -> Notice:
    """Say where the marks lie, by the corners of their box."""
    points = marks.reshape(-1, 3)
    low, high = points.min(axis=0), points.max(axis=0)
    if place(low) == place(high):
        return notice("repair.at", point=low)
    return notice("repair.between", low=low, high=high)
