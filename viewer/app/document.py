"""The ship that is open, and every state that its edits have taken it through."""

import math
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from ...files.errors import quietly, recording
from ...files.notices import Notice, notice
from ...geometry import MetacentreError
from ...geometry.import_options import ImportOptions
from ...geometry.repair.log import UnrepairableError
from ...models import Compartment, DamageCase, Definition, Loading, Ship, ShipError, load_ship
from ...models.afloat.liquids import mass_of
from ...models.edits.damages import add_case
from ...models.edits.loadings import add_loading, set_water
from ...models.edits.revision import Revision
from ...models.examples import is_example
from ...models.shipfile.building import with_conditions
from ...models.shipfile.definition import build_definition
from ...models.shipfile.loader import is_ship_file
from ...models.shipfile.rooms import Overlap
from ...models.shipfile.templates import bare_definition
from .empty_spaces import EmptySpaces

Result = TypeVar("Result")
_MOST_STEPS = 200


@contextmanager
def noting() -> Iterator[list[Notice]]:
    """Gather the block's warnings for the page, and keep all warnings off the terminal."""
    with warnings.catch_warnings(record=True), quietly(), recording() as notices:
        yield notices


def causes_of(error: BaseException) -> tuple[Notice, ...]:
    """Return an error's notices. One that is not the user's fault asks to be reported."""
    if isinstance(error, MetacentreError):
        return error.notices
    return (notice("viewer.own-failure", kind=type(error).__name__, cause=str(error)),)


@dataclass(frozen=True, eq=False)
class Edition:
    """One state. A hull that the calculations refuse has its `refusal`, and no ship."""

    definition: Definition
    ship: Ship | None
    notes: list[Notice]
    overlaps: list[Overlap]
    refusal: UnrepairableError | None = None
    gesture: str = ""
    """Steps of one drag have the same, and are undone together."""

    @cached_property
    def reading(self) -> Revision:
        """A revision to look things up in. An edit makes its own."""
        return Revision(self.definition, self.ship)  # pyright: ignore[reportArgumentType]


class Document:
    def __init__(self, source: str | Ship, options: dict[str, Any]) -> None:
        self.source = source
        self.gesture = ""
        self.notices: list[Notice] = []
        """What the action in hand has to tell."""
        self.selected: list[tuple[str, str]] = []
        """Kinds and names. The scene, the drawings and the tables all show it."""
        self.loading_name = self.case_name = ""
        self._views: WeakKeyDictionary[Edition, tuple[str, str]] = WeakKeyDictionary()
        self._empty_spaces = EmptySpaces()
        options = dict(options)
        density = options.pop("density", None)
        self._history, self._at = [self._edition(_first_definition(source, options))], 0
        if isinstance(source, Ship):
            self.edit(lambda revision: _copy_conditions(revision, source))
            self._history, self._at = [self.edition], 0
        self.saved_text = self.definition.text
        self.remember_view()
        if density is not None and not self.edition.refusal:
            self.edit(lambda revision: set_water(revision, density))

    @property
    def edition(self) -> Edition:
        return self._history[self._at]

    @property
    def definition(self) -> Definition:
        return self.edition.definition

    @property
    def name(self) -> str:
        return self.edition.ship.name if self.edition.ship else Path(str(self.source)).name

    @property
    def drawn_ship(self) -> Ship:
        """The ship, whose rooms may overlap, so that it is only fit to draw."""
        if self.edition.ship is None:
            raise MetacentreError("This mesh encloses no solid, so nothing can float. See Inspect.")
        return self.edition.ship

    @property
    def ship(self) -> Ship:
        for (first, second), _ in self.edition.overlaps:
            raise MetacentreError(
                f'"{first}" and "{second}" overlap, so no result would be right. Mend that in '
                "Arrange, or undo it."
            )
        return self.drawn_ship

    @property
    def spaces(self) -> Mapping[str, Compartment]:
        """The spaces in no room, for drawing."""
        return self._empty_spaces.of(self.drawn_ship)

    @property
    def loading(self) -> Loading | None:
        return self.ship.loadings.get(self.loading_name)

    @property
    def case(self) -> DamageCase | None:
        return self.ship.damage_cases.get(self.case_name)

    @property
    def is_unsaved(self) -> bool:
        return self.definition.text != self.saved_text

    @property
    def can_undo(self) -> bool:
        return self._at > 0

    @property
    def can_redo(self) -> bool:
        return self._at < len(self._history) - 1

    def chosen(self, kind: str) -> list[str]:
        return [name for its_kind, name in self.selected if its_kind == kind]

    def show(self, loading: Loading | str | None, case: DamageCase | str | None) -> None:
        """Show this loading and this case. One that the ship does not have is added to it."""
        if loading is not None:
            loading = self.ship.loading(loading)
            if self.ship.loadings.get(loading.name) == loading:
                self.loading_name = loading.name
            else:
                self.loading_name = self.edit(lambda revision: add_loading(revision, loading))
        if case is not None:
            case = self.ship.damage_case(case)
            if self.ship.damage_cases.get(case.name) == case:
                self.case_name = case.name
            else:
                self.case_name = self.edit(lambda revision: add_case(revision, case))

    def edit(self, change: Callable[[Revision], Result], may_be_refused: bool = False) -> Result:
        """Make a change. One that fails raises its error, and leaves all as it was."""
        before = self.edition
        revision = Revision(before.definition, before.ship)  # pyright: ignore[reportArgumentType]
        try:
            with quietly():
                result, definition = change(revision), revision.definition()
            if definition.text == before.definition.text:
                return result
            edition = self._edition(definition)
        except ShipError as error:
            raise ShipError(*_first_fault(error)) from None
        if edition.refusal and not may_be_refused:
            raise edition.refusal
        if edition.ship:
            known = before.ship.faulty_loadings if before.ship else {}
            for name, causes in edition.ship.provenance.loading_faults.items():
                if name not in known:
                    raise ShipError(*causes)
        self._push(edition)
        self.notices += [*revision.notes, *self._changes_of_mass()]
        return result

    def replace_with(self, definition: Definition) -> None:
        self._push(self._edition(definition))

    def undo(self) -> None:
        self._step(-1 if self.can_undo else 0)

    def redo(self) -> None:
        self._step(1 if self.can_redo else 0)

    def abandon_gesture(self) -> None:
        if self.gesture and self.edition.gesture == self.gesture:
            self.undo()
            del self._history[self._at + 1 :]

    def remember_view(self) -> None:
        """Note the loading and the case on show, so that undo and redo come back to them."""
        self._keep_in_view()
        self._views[self.edition] = self.loading_name, self.case_name

    def _step(self, by: int) -> None:
        self._at += by
        self.loading_name, self.case_name = self._views.get(self.edition, ("", ""))
        self._keep_in_view()

    def _changes_of_mass(self) -> list[Notice]:
        """Say what the last step did to the loadings' masses, unless it edited the one on show."""
        before, after = (edition.ship for edition in self._history[self._at - 1 : self._at + 1])
        if before is None or after is None:
            return []
        is_same_ship = all(
            name in after.compartments and after.compartments[name].capacity == room.capacity
            for name, room in before.compartments.items()
        )
        changes = []
        for name in (n for n in after.loadings if n in before.loadings):
            old, new = (mass_of(ship, ship.loadings[name]) for ship in (before, after))
            if abs(new - old) > 1e-4 * old and not (is_same_ship and name == self.loading_name):
                change = round(new - old, max(1, 3 - int(math.log10(old))))
                changes.append(notice("viewer.mass-change", loading=name, change=change))
        return [notice("viewer.masses-change", changes=changes)] if changes else []

    def _push(self, edition: Edition) -> None:
        is_same_drag = bool(self.gesture) and self.edition.gesture == self.gesture
        kept = self._history[: self._at if is_same_drag else self._at + 1]
        self._history = [*kept[-_MOST_STEPS:], replace(edition, gesture=self.gesture)]
        self._at = len(self._history) - 1

    def _keep_in_view(self) -> None:
        ship = self.edition.ship
        if ship is None:
            self.selected = []
            return
        if self.loading_name not in ship.loadings:
            self.loading_name = next(iter(ship.loadings), "")
        if self.case_name not in ship.damage_cases:
            self.case_name = ""
        known = {"room": ship.compartments, "opening": ship.openings}
        self.selected = [
            (kind, name)
            for kind, name in self.selected
            if name in (self.spaces if kind == "space" else known.get(kind, [name]))
        ]

    def _edition(self, definition: Definition) -> Edition:
        overlaps: list[Overlap] = []
        ship = refusal = None
        with noting() as notes:
            try:
                if isinstance(self.source, Ship):
                    ship = with_conditions(self.source, definition.text)
                else:
                    ship = build_definition(definition, overlaps)
            except ShipError as error:
                refusal = _refusal_behind(error)
                if refusal is None and _is_bare(self.source):  # no file has that table or line
                    place = notice("ship.place", place="hull")
                    causes = [cause for cause in _first_fault(error) if cause != place]
                    raise ShipError(*causes) from None
                if refusal is None:
                    raise
        return Edition(definition, ship, notes, overlaps, refusal)


def _first_definition(source: str | Ship, options: dict[str, Any]) -> Definition:
    if isinstance(source, Ship):
        return Definition(f"format = 1\nwater_density = {float(source.water_density)}\n")
    path, is_bare = Path(source), _is_bare(source)
    if (options and not is_bare) or (is_bare and not path.is_file()):
        load_ship(source, **options)  # it says why not
    if not is_bare:
        return Definition.read(source)
    ImportOptions(**{key: value for key, value in options.items() if key != "open_boat"})
    return bare_definition(path, options)


def _is_bare(source: str | Ship) -> bool:
    return isinstance(source, str) and not (is_example(source) or is_ship_file(Path(source)))


def _first_fault(error: ShipError) -> tuple[Notice, ...]:
    """Return the notices of an error's first fault, without the file's name and line."""
    return error.faults[0].notices if error.faults else error.notices


def _copy_conditions(revision: Revision, ship: Ship) -> None:
    for name, loading in ship.loadings.items():
        add_loading(revision, replace(loading, name=name))
    for name, case in ship.damage_cases.items():
        add_case(revision, replace(case, name=name))


def _refusal_behind(error: ShipError) -> UnrepairableError | None:
    """Return the refusal of a mesh that lies behind any of an error's faults."""
    for fault in error.faults:
        cause = fault.cause
        while cause is not None:
            if isinstance(cause, UnrepairableError):
                return cause
            cause = cause.__context__
    return None
