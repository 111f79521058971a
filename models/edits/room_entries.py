"""The entry that a room is built from, and its mirror image."""

from copy import deepcopy
from dataclasses import replace
from typing import Any

from ...geometry import Solid
from ..arrangement.compartment import Compartment
from ..errors import ShipError
from ..shipfile.definition import building
from ..shipfile.faults import Faults
from ..shipfile.parsing import sound_part
from ..shipfile.places import SHELL, parts_of
from ..shipfile.rooms import Overlap, compartments_of, twin_of
from ..shipfile.schema import CompartmentFileTable, CompartmentTable, RoomsTable
from ..shipfile.shapes import SIDES, options_of, shaped
from .revision import Entry, Revision, entry_of, replace_entry

_SHAPES = ("box", "cylinder", "section", "file", "planes", "rest")


def has_shape(entry: Entry | None) -> bool:
    return entry is not None and any(entry.get(key) for key in _SHAPES)


def own_entry(revision: Revision, room: str) -> Entry:
    """A room that came in a file gets an entry that only adds to it."""
    revision.ship.compartment(room)
    entries = revision.entries("compartment")
    if (entry := entry_of(entries, room)) is None:
        entries.append(entry := {"name": room})
    return entry


def shaped_entry(revision: Revision, room: str) -> Entry:
    """One that holds the room's shape too, so that it can be cut or taken out."""
    entry = own_entry(revision, room)
    if has_shape(entry):
        return entry
    for file in revision.entries("compartment_file"):
        with building(revision.base) as sources:
            options = options_of(CompartmentFileTable.model_validate(file))
            bodies = sources.bodies(file["file"], options)
        if room in bodies:
            shared = {key: value for key, value in file.items() if key not in ("bodies", "skip")}
            entry.update({**shared, **entry, "bodies": [room]})
            file["skip"] = [*file.get("skip", ()), room]
            if len(bodies) == 1:
                replace_entry(revision.entries("compartment_file"), file)
            return entry
    raise ShipError(f'"{room}" is drawn in the hull\'s own file. Change its name or shape there.')


def drawn_shape(revision: Revision, entry: Entry) -> Solid:
    """As it is written, before it is cut to the hull or mirrored."""
    table = CompartmentTable.model_validate(entry, context=revision.places)
    with building(revision.base) as sources:
        return shaped(table, sources, revision.ship.hull)


def trial_rooms(revision: Revision, overlaps: list[Overlap]) -> dict[str, Compartment]:
    """The rooms as they now stand, without building all that names them."""
    ship, faults = revision.ship, Faults("")
    table = sound_part(revision.table, RoomsTable, revision.places, faults)
    brought = ship.provenance.imported.fittings.rooms if ship.provenance.imported else {}
    bare = replace(ship, compartments={n: r for n, r in ship.compartments.items() if n in brought})
    with building(revision.base) as sources:
        rooms = compartments_of(
            bare, table.compartment_file, table.compartment, sources, faults, overlaps
        )
    if faults.found:
        raise faults.error()
    return rooms


def drawn_side(revision: Revision, entry: Entry) -> str:
    return SIDES[int(drawn_shape(revision, entry).bounds[:, 1].sum() < 0)]


def separated(revision: Revision, room: str) -> Entry:
    """The room's own entry. That of a pair first becomes two."""
    entry = shaped_entry(revision, room)
    if not entry.get("pair"):
        return entry
    side = drawn_side(revision, entry)
    del entry["pair"]
    image, base = image_of(revision, entry), entry["name"]
    entry["name"], image["name"] = f"{base} {side}", f"{base} {SIDES[1 - SIDES.index(side)]}"
    replace_entry(revision.entries("compartment"), entry, entry, image)
    return entry if entry["name"] == room else image


def image_of(revision: Revision, entry: Entry) -> Entry:
    """Its mirror image about the centreline."""
    if "file" in entry:
        raise ShipError(f'"{entry["name"]}" is drawn in a file, so its two sides stay a pair.')
    image = deepcopy(entry)

    def flip(point: list[Any], index: int = 1) -> None:
        point[index] = mirrored(revision, point[index])

    if box := image.get("box"):
        for index in range(6):
            if index in (2, 3) or isinstance(box[index], list | str):
                box[index] = mirrored(revision, box[index], is_y=index in (2, 3))
        box[2], box[3] = box[3], box[2]
    for corner in image.get("section", ()):
        flip(corner, 0)
    for point in [image["cylinder"][end] for end in ("start", "end") if "cylinder" in image]:
        flip(point)
    for index, plane in enumerate(image.get("planes", ())):
        if isinstance(plane, str):
            image["planes"][index] = mirrored(revision, plane, is_y=False)
        else:
            flip(plane["point"])
            flip(plane["normal"])
    if "sounding_pipe" in image:
        flip(image["sounding_pipe"])
    if "equipment" in image:
        image["equipment"] = [image_of(revision, item) for item in entry["equipment"]]
    if "without" in image:
        image["without"] = [twin_of(name, revision.ship.compartments) for name in entry["without"]]
    return image


def mirrored(revision: Revision, value: Any, is_y: bool = True) -> Any:
    """A coordinate or a wall. One that stands for x or z changes only if it leans sideways."""
    walls = revision.places.walls
    if isinstance(value, list):
        return [mirrored(revision, one, is_y) for one in value]
    if not isinstance(value, str):
        return -value + 0 if is_y else value
    name, is_mirrored, added = parts_of(value, walls)
    if value == SHELL or name not in walls or not walls[name].normal[1]:
        return value
    added = -added if is_y else added
    return f"{'' if is_mirrored else '-'}{name}{f'{added:+.10g}' if added else ''}"
