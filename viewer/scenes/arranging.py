"""The rooms in their colours, with what is selected, what overlaps and what is in no room."""

from collections.abc import Collection, Mapping, Sequence

from ...geometry import Mesh, Solid
from ...geometry.mesh import size_of
from ...models import Compartment, Ship
from .. import style
from . import shapes
from .afloat import Layers, room_shapes, see_through
from .fittings import door_marks, opening_marks, pump_marks
from .picture import Key, Picture
from .shapes import light_room, light_space

_BY_USE = {
    "tank": "Tank",
    "machinery": "Machinery",
    "accommodation": "Accommodation",
    **dict.fromkeys(("cargo", "containers", "ro-ro", "timber", "stores"), "Cargo"),
    **dict.fromkeys(("empty hold", "empty refrigerated hold"), "Cargo"),
}
_LIGHTEST_WATER = 0.995  # t/m³


def group_of(room: Compartment) -> str:
    """One of `style.ROOMS`."""
    if room.contents:
        return "Oil" if room.contents.density < _LIGHTEST_WATER else "Tank"
    return _BY_USE.get(room.use or "", "Void or other")


def arranged_picture(
    ship: Ship,
    selected: Collection[str],
    overlaps: Sequence[Solid],
    spaces: Mapping[str, Compartment],
) -> Picture:
    """Draw the rooms, and the `spaces` in no room. `selected` may name either."""
    rooms = room_shapes(ship)
    in_no_room = {name: light_space(space.solid) for name, space in spaces.items()}
    chosen = [in_no_room.get(name) or light_room(ship.compartment(name).solid) for name in selected]
    layers = see_through(ship) | selection(chosen)
    layers |= {
        "near shell": [],
        "houses": [],
        "room walls": list(rooms.values()),
        "overlaps": [shapes.surface(light_room(solid)) for solid in overlaps],
        "no room": [shapes.surface(mesh) for mesh in in_no_room.values()],
    }
    tints = [style.ROOMS[group_of(room)] for room in ship.compartments.values()]
    marks = [*opening_marks(ship), *door_marks(ship), *pump_marks(ship)]
    groups = {*map(group_of, ship.compartments.values())}
    keys = [Key(group, "patch", colour) for group, colour in style.ROOMS.items() if group in groups]
    return Picture(
        layers,
        size_of(ship.hull),
        marks=marks,
        tints={"room walls": tints},
        rooms=rooms,
        more_keys=keys,
    )


def selection(meshes: Sequence[Mesh]) -> Layers:
    """Return the layers that pick out some rooms or spaces. A rough mesh gets no edges."""
    return {
        "selection": [shapes.surface(mesh) for mesh in meshes],
        "selection edges": [shapes.creases(mesh) for mesh in meshes if isinstance(mesh, Solid)],
    }
