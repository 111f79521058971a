"""Arrange: bulkheads, decks, rooms, openings and doors, in the drawings and in tables."""

from collections.abc import Callable
from types import MappingProxyType
from typing import Any, TypeVar

import numpy as np

from ....geometry import MetacentreError, Solid
from ....geometry.arrays import Floats
from ....geometry.cutting.booleans import contains
from ....models import Ship
from ....models.edits import openings, rooms, walls
from ....models.edits.following import spaces_at
from ....models.edits.particulars import set_particular
from ....models.edits.references import remove_opening
from ....models.edits.revision import Revision, entry_of
from ... import style
from ...plans.drawing import PLAN
from ...scenes.arranging import arranged_picture
from .. import controls as ui
from ..document import Document
from . import arrangement_tables as listing
from .drafting import Drafting, plans_page
from .mode import Display, Mode, Tool, said
from .pointer import Click

Result = TypeVar("Result")
_WALL_TOOLS = ("Bulkhead", "Longitudinal", "Deck")
_LIMITS = ("Aft", "Forward", "Starboard", "Port", "Bottom", "Top")


class ArrangeMode(Mode):
    TOOLS = MappingProxyType(
        {
            "Select": Tool("Click a room, or drag a wall. Shift-click selects more rooms.", "pick"),
            "Bulkhead": Tool("Click in the profile or the deck plan, where it is to stand."),
            "Deck": Tool("Click in the profile or the section, at its height."),
            "Longitudinal": Tool("Click in the deck plan or the section. It stands on both sides."),
            "Room": Tool("Drag a box in a drawing. It is cut out of the rooms there.", "drag"),
            "Opening": Tool("Click the hull, or in a drawing, where water could get in."),
            "Door": Tool("Click in a drawing beside a bulkhead, at the door's sill."),
            "Hatch": Tool("Click in a drawing, just over or under a deck."),
        }
    )
    view = (55.0, 26.0)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._drafting = Drafting()

    def on_cut(self, axis: int, value: Any) -> None:
        self._drafting.cut(self.document.drawn_ship, axis, value)

    def on_select(self, kind: str = "", name: str = "", is_added: bool = False) -> None:
        super().on_select(kind, name, is_added)
        if kind in ("room", "space") and (kind, name) in self.document.selected:
            self._drafting.reveal(self.document.drawn_ship, self._solid_of(name))

    def on_click(self, sent: dict[str, Any]) -> None:
        click, hull = Click.of(sent), self.document.drawn_ship.hull
        if self.tool in _WALL_TOOLS:
            axis = _WALL_TOOLS.index(self.tool)
            if click.view and click.view.axis == axis:
                raise MetacentreError(self.TOOLS[self.tool].hint)
            at = float(click.in_or_on(hull)[axis])
            self._add_wall(axis, walls.snapped(self.document.edition.reading, axis, at))
        elif self.tool == "Opening":
            point = _on_the_outside(click, hull)
            self._choose("opening", self._edit(lambda r: openings.add_opening(r, point)))
        elif self.tool in ("Door", "Hatch"):
            if click.view is None:
                raise MetacentreError(self.TOOLS[self.tool].hint)
            axes = (2,) if self.tool == "Hatch" else tuple({0, 1} - {click.view.axis})
            self._choose("opening", self._edit(lambda r: openings.add_door(r, click.point, axes)))

    def on_drag(self, first: dict[str, Any], last: dict[str, Any]) -> None:
        """The box reaches as far through the drawing as the room that it is drawn in."""
        start, end, ship = Click.of(first), Click.of(last), self.document.drawn_ship
        if start.view is None:
            raise MetacentreError(self.TOOLS["Room"].hint)
        box, axis = np.sort([start.point, end.point], axis=0), start.view.axis
        inside = spaces_at(ship, box.mean(axis=0), self.document.spaces)
        box[:, axis] = (self._solid_of(inside[0]) if inside else ship.hull).bounds[:, axis]
        self._choose("room", self._edit(lambda r: rooms.add_room(r, box.T.ravel().tolist())))
        self.tool = "Select"

    def on_add_wall(self, axis: int, value: Any) -> None:
        self._add_wall(axis, ui.coordinate(value))

    def on_split(self, axis: int, value: Any) -> None:
        self._add_wall(axis, ui.coordinate(value), self.document.chosen("room"))

    def on_move_wall(self, name: str, value: Any) -> None:
        self._edit(lambda r: walls.move_wall(r, name, ui.coordinate(value)))

    def on_drag_wall(self, name: str, axis: int, at: float) -> None:
        self._edit(lambda r: walls.move_wall(r, name, walls.snapped(r, axis, at)))

    def on_rename_wall(self, name: str, new: str) -> None:
        self._choose("wall", self._edit(lambda r: walls.rename_wall(r, name, new)))

    def on_delete_wall(self, name: str) -> None:
        self._edit(lambda r: walls.remove_wall(r, name))

    def on_rename_room(self, name: str, new: str) -> None:
        self._choose("room", self._edit(lambda r: rooms.rename_room(r, name, new)))

    def on_set_room(self, name: str, key: str, value: Any) -> None:
        value = ui.optional(value) if key == "permeability" else value or None
        self._edit(lambda r: rooms.set_room(r, name, **{key: value}))

    def on_limit(self, name: str, index: int, value: Any) -> None:
        self._edit(lambda r: rooms.set_limit(r, name, index, ui.coordinate(value)))

    def on_delete_room(self, *names: str) -> None:
        self._edit(lambda r: rooms.delete_rooms(r, names))

    def on_mirror(self, name: str) -> None:
        self._choose("room", self._edit(lambda r: rooms.mirror_room(r, name)))

    def on_merge(self, *names: str) -> None:
        self._edit(lambda r: rooms.merge_rooms(r, [names]))

    def on_cut_out(self, name: str, of: str) -> None:
        self._edit(lambda r: rooms.cut_out(r, name, of))

    def on_claim(self, space: str) -> None:
        self._choose("room", self._edit(lambda r: rooms.claim_space(r, self._solid_of(space))))

    def on_set_opening(self, name: str, key: str, value: Any) -> None:
        if key in ("x", "y", "z"):
            value = ui.coordinate(value)
        elif key in ("area", "height"):
            value = ui.optional(value)
        self._edit(lambda r: openings.set_opening(r, name, key, value))

    def on_delete_opening(self, name: str) -> None:
        self._edit(lambda r: remove_opening(r, openings.opening_entry(r, name)))

    def on_particular(self, key: str, value: Any) -> None:
        given = (
            value
            if key in ("name", "rules", "damage_rules")
            else str(value).strip() and ui.coordinate(value)
        )
        self._edit(lambda r: set_particular(r, key, None if given == "" else given))

    def controls(self) -> list[ui.Control]:
        if self._is_fixed:
            return [
                ui.remark("This ship was made by a script, so its rooms cannot be edited here.")
            ]
        places = ("Bulkhead at x", "Longitudinal at ±y", "Deck at z")
        blank = "m or #frame" if self.document.drawn_ship.frames else "m"
        adding = [ui.field(["add_wall", n], places[n], "", "m" if n else blank) for n in (0, 2, 1)]
        return [ui.heading("Add across the ship"), *adding, *self._selection(), *self._problems()]

    def tables(self) -> list[ui.Control]:
        return [] if self._is_fixed else listing.tables(self.document)

    def draw(self) -> Display:
        document, ship = self.document, self.document.drawn_ship
        overlaps = [overlap.solid for overlap in document.edition.overlaps]
        chosen = [*document.chosen("room"), *document.chosen("space")]
        listed = () if self._is_fixed else walls.walls_of(document.edition.reading).values()
        drawings = self._drafting.drawings(ship, chosen, overlaps, document.spaces)
        plans = plans_page(ship, drawings, listed)
        picture = arranged_picture(ship, chosen, overlaps, document.spaces)
        return Display(picture, said(""), self.controls(), self.tables(), plans=plans)

    @property
    def _is_fixed(self) -> bool:
        return isinstance(self.document.source, Ship)

    def _edit(self, change: Callable[[Revision], Result]) -> Result:
        if self._is_fixed:
            raise MetacentreError("This ship was made by a script, so its rooms cannot be edited.")
        self.document.drawn_ship  # noqa: B018  (a hull that was refused has no rooms)
        return self.document.edit(change)

    def _solid_of(self, name: str) -> Solid:
        """Return the shape of a room, or of a space in none."""
        ship = self.document.drawn_ship
        return (self.document.spaces.get(name) or ship.compartment(name)).solid

    def _choose(self, kind: str, name: str) -> None:
        self.document.selected = [(kind, name)]

    def _add_wall(self, axis: int, at: Any, only: Any = ()) -> None:
        self._edit(lambda r: walls.add_wall(r, axis, at, only))

    def _selection(self) -> list[ui.Control]:
        document, names = self.document, self.document.chosen("room")
        if not names:
            return []
        volume = sum(document.drawn_ship.compartments[name].solid.volume for name in names)
        entry = entry_of(document.edition.reading.entries("compartment"), names[0]) or {}
        listed = [
            ui.heading("Selected"),
            ui.figure(", ".join(names), listing.volume_words(document.drawn_ship, volume)),
        ]
        actions = [ui.button(["delete_room", *names], "Delete")]
        if names[1:]:
            actions.insert(0, ui.button(["merge", *names], "Merge"))
        elif not entry.get("pair"):
            actions.insert(0, ui.button(["mirror", names[0]], "Mirror"))
        splitting = [ui.field(["split", axis], f"Split at {'xyz'[axis]}", "") for axis in range(3)]
        listed += [ui.row(*actions), ui.row(*splitting)]
        if not names[1:] and "box" in entry:
            listed.append(
                ui.heading("Its limits" + (", as one side is drawn" if entry.get("pair") else ""))
            )
            for index, (label, side) in enumerate(zip(_LIMITS, entry["box"], strict=True)):
                if isinstance(side, list):
                    listed.append(ui.figure(label, ", ".join(map(ui.typed, side))))
                else:
                    listed.append(ui.field(["limit", names[0], index], label, side))
        return listed

    def _problems(self) -> list[ui.Control]:
        ship, listed = self.document.drawn_ship, []
        for names, solid in self.document.edition.overlaps:
            small, large = sorted(names, key=lambda name: ship.compartments[name].solid.volume)
            words = (
                f'"{small}" and "{large}" overlap by {listing.volume_words(ship, solid.volume)}.'
            )
            mend = ui.button(["cut_out", small, large], f'Give that to "{small}"')
            listed.append(ui.remark(words, style.OVERLAP, mend))
        for name, space in self.document.spaces.items():
            volume, (aft, fore) = (
                listing.volume_words(ship, space.solid.volume),
                space.solid.bounds[:, 0],
            )
            words = f"{volume} lie in no room, from x = {aft:.4g} to {fore:.4g} m."
            if not ship.compartments:
                words = "There are no rooms yet. Add a bulkhead, and the hull becomes two."
            buttons = [
                ui.button(["select", "space", name], "Show"),
                ui.button(["claim", name], "Make it a room"),
            ]
            listed.append(ui.remark(words, style.NO_ROOM, *(buttons if ship.compartments else ())))
        for name in _buried(ship):
            words = f'"{name}" leads to the sea, but lies inside the hull. Is its place right?'
            listed.append(
                ui.remark(words, style.OPENING, ui.button(["select", "opening", name], "Show"))
            )
        return [ui.heading("To mend"), *listed] if listed and ship.compartments else listed


def _on_the_outside(click: Click, hull: Solid) -> Floats:
    """A plan is seen from above. In another drawing, a click inside the hull means its shell."""
    if click.view in (None, PLAN):
        return click.on(hull)
    return click.on_shell(hull) if contains(hull, click.point[None])[0] else click.point


def _buried(ship: Ship) -> list[str]:
    """Openings to the sea that lie well inside the hull, where the sea would reach them late."""
    around = 0.03 * np.ptp(ship.hull.bounds[:, 1]) * np.concatenate([np.eye(3), -np.eye(3)])
    outer = [one for one in ship.openings.values() if one.kind != "internal"]
    return [one.name for one in outer if contains(ship.hull, one.position + around).all()]
