"""The hull's file as it was drawn, and the controls that say how to read it."""

from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ....files.errors import quietly
from ....files.notices import Notice
from ....files.reading import kind_of, read_bytes
from ....files.units import METRES_PER_UNIT
from ....geometry import Mesh, MetacentreError
from ....geometry.drawing import Drawing, Source
from ....geometry.formats.by_kind import read_drawing
from ....geometry.import_options import ImportOptions, axis_name
from ....geometry.importing.converting import bodies_of, is_wanted, placed
from ....geometry.mesh import selected
from ....geometry.offers import offers_of
from ....models.edits.revision import Revision, set_keys
from ....models.shipfile.sources import stamp_of
from ... import style
from .. import controls as ui
from ..document import Edition
from .hints import has_buttons, likeliest, words_for

_AXES = ("x", "-x", "y", "-y", "z", "-z")
_NUMBERS = {"scale": "Scale", "baseline": "Baseline, m", "centreline": "Centreline, m"}
_KEYS = {*_NUMBERS, "units", "up", "bow", "mirror", "envelope", "accept_deck", "open_boat"}
_SLOW_KINDS = (".step", ".stp", ".iges", ".igs")  # to list their bodies is to mesh them again
_MOST_BODIES = 150


class HullFile:
    def __init__(self, edition: Edition, path: Path, options: ImportOptions) -> None:
        self._edition, self._path, self._options = edition, path, options
        self._table = edition.reading.table["hull"]

    @classmethod
    def of(cls, edition: Edition) -> "HullFile | None":
        read = edition.refusal or (edition.ship and edition.ship.provenance.imported)
        has_file = read and read.origin and "hull" in edition.reading.table
        return cls(edition, *read.origin) if read and read.origin and has_file else None

    @property
    def hints(self) -> list[Notice]:
        """The notices of its warnings, or of its refusal, that the page gives as buttons."""
        ship, refusal = self._edition.ship, self._edition.refusal
        notices = [
            *(ship.provenance.warnings if ship else ()),
            *(refusal.notices if refusal else ()),
        ]
        return list(filter(has_buttons, notices))

    def as_read(self, hidden: Collection[str] = ()) -> Mesh:
        """The triangles of the bodies that are taken, less the hidden ones."""
        drawing, names, groups = self._bodies()
        is_shown = is_wanted(names, self._options) & ~np.isin(names, list(hidden))
        return selected(placed(drawing, self._options).mesh, is_shown[groups])

    def body_bounds(self, name: str) -> Any:
        drawing, names, groups = self._bodies()
        return selected(placed(drawing, self._options).mesh, groups == names.index(name)).bounds

    def hint_controls(self) -> list[ui.Control]:
        hints, listed = self.hints, []
        # The buttons stand for a hint's cure, so only its fact is worded.
        questions = [
            (replace(hint, source="").words("document"), offers_of(hint)) for hint in hints
        ]
        if hints and self._edition.refusal:
            offers = [offer for hint in hints for offer in offers_of(hint)]
            questions = [("The mesh does not close. It may be one of these:", offers)]
        has_accept = len(questions) > 1 and sum(bool(likeliest([hint])) for hint in hints) > 1
        if has_accept:
            best = likeliest(hints)
            label = f"Accept: {words_for(best).lower()}"
            listed.append(ui.button(["import", best], label, "primary"))
        for words, (first, *others) in questions:
            buttons = [
                ui.button(["import", first], words_for(first), "" if has_accept else "primary")
            ]
            buttons += [ui.button(["import", offer], words_for(offer)) for offer in others]
            listed.append(ui.remark(words, style.OPENING, *buttons))
        if (
            self._edition.ship
            and self._edition.ship.added_deck
            and not self._table.get("open_boat")
        ):
            words = "The file has no deck, so one is assumed. Results that rest on it will say so."
            real = ui.button(["import", {"accept_deck": True}], "That is the real deck")
            boat = ui.button(["import", {"open_boat": True}], "It is an open boat")
            listed.append(ui.remark(words, style.OPENING, real, boat))
        return [ui.heading("Please check"), *listed] if listed else []

    def option_controls(self) -> list[ui.Control]:
        table, units = (
            self._table,
            {"": "as is", **{unit: unit for unit in METRES_PER_UNIT}},
        )
        up, bow = (axis_name(self._options.turn[row]) for row in (2, 0))
        numbers = [
            ui.field(["option", key], text, table.get(key)) for key, text in _NUMBERS.items()
        ]
        switches = {"mirror": "It is half a hull"}
        switches |= {"accept_deck": "The assumed deck is real"} if "accept_deck" in table else {}
        switches |= {"open_boat": "It is an open boat"} if "open_boat" in table else {}
        return [
            ui.heading("Units and axes"),
            ui.row(
                ui.choice(["option", "units"], "Units", table.get("units", ""), units),
                ui.choice(["option", "up"], "Up", up, _AXES),
                ui.choice(["option", "bow"], "Bow", bow, _AXES),
            ),
            ui.button(["option", "bow", axis_name(-self._options.turn[0])], "Turn it end for end"),
            ui.row(*numbers),
            *(
                ui.check(["option", key], text, bool(table.get(key)))
                for key, text in switches.items()
            ),
        ]

    def body_controls(self, hidden: Collection[str], is_asked: bool) -> list[ui.Control]:
        imported = self._edition.ship and self._edition.ship.provenance.imported
        names = imported.names if imported else ()
        if not names and imported and kind_of(self._path) in _SLOW_KINDS and not is_asked:
            return [ui.heading("Bodies"), ui.button(["list_bodies"], "List the file's bodies")]
        names = names or self._bodies()[1]
        taken = dict(zip(names, is_wanted(names, self._options).tolist(), strict=True))
        folders: dict[str, list[ui.Control]] = {}
        for name in names[:_MOST_BODIES]:
            folder, _, own = name.rpartition("/")
            label = f"body {own}" if own.isdigit() else own
            folders.setdefault(folder, []).append(
                ui.row(
                    ui.button(["body", name], label, "link", "Look at it"),
                    ui.check(["show_body", name], "Show", name not in hidden)
                    | {"title": f"Show {label}"},
                    ui.check(["use_body", name], "Use", taken[name]) | {"title": f"Use {label}"},
                )
                | {"look": "tree"}
            )
        tree = [*folders.pop("", ()), *(ui.folder(name, rows) for name, rows in folders.items())]
        if more := len(names[_MOST_BODIES:]):
            tree.append(ui.remark(f"There are {more:,} more."))
        return [ui.folder(f"Bodies ({len(names):,})", tree, len(names) < 12) | {"look": "section"}]

    def set_options(self, revision: Revision, keys: dict[str, Any]) -> None:
        if strange := keys.keys() - _KEYS:
            raise MetacentreError(f'"{min(strange)}" is no import option.')
        table = revision.table["hull"]
        set_keys(table, **keys)
        # The two axes must differ, so the other one gives way.
        up, bow = table.get("up", "z")[-1], table.get("bow", "x")[-1]
        if up == bow:
            table.update(
                {"bow": "y" if up == "x" else "x"}
                if "up" in keys
                else {"up": "y" if bow == "z" else "z"}
            )

    def use_body(self, revision: Revision, name: str, is_used: bool) -> None:
        names = self._bodies()[1] if not self._known_names() else self._known_names()
        wanted = dict(zip(names, is_wanted(names, self._options).tolist(), strict=True)) | {
            name: is_used
        }
        skipped = [one for one, is_taken in wanted.items() if not is_taken]
        if is_wanted(names, replace(self._options, bodies=None, skip=skipped)).tolist() != [
            *wanted.values()
        ]:
            raise MetacentreError("Another body's name would fit that too. Rename one in CAD.")
        set_keys(revision.table["hull"], bodies=None, skip=skipped or None)

    def _known_names(self) -> tuple[str, ...]:
        imported = self._edition.ship and self._edition.ship.provenance.imported
        return imported.names if imported else ()

    def _bodies(self) -> tuple[Drawing, tuple[str, ...], Any]:
        options = self._options
        # A CAD file is meshed for its size, and a table of offsets may need to be told its unit.
        reading = ImportOptions(
            units=options.units,
            scale=options.scale,
            tolerance=options.tolerance,
            **{key: getattr(options, key) for key in options.table_keys},
        )
        return _read(self._path, stamp_of(self._path), reading)


def option_value(key: str, value: Any) -> Any:
    return ui.optional(value) if key in _NUMBERS else value or None


@lru_cache(maxsize=1)
def _read(path: Path, _: object, options: ImportOptions) -> tuple[Drawing, tuple[str, ...], Any]:
    with quietly():
        drawing = read_drawing(Source(path, read_bytes(path), options))
    return drawing, *bodies_of(drawing)
