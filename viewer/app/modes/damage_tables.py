"""The tables of a damage case: its rooms, its breaches and the crew's actions."""

from typing import Any

from ....hydro.flooding.events import action_words
from ....models import DamageCase, Ship
from .. import controls as ui
from .arrangement_tables import volume_words


def tables(ship: Ship, case: DamageCase, entry: dict[str, Any]) -> list[ui.Control]:
    return [_rooms(ship, case), _breaches(case, entry), _actions(ship, case)]


def _rooms(ship: Ship, case: DamageCase) -> ui.Control:
    lines = []
    for name in case.rooms:
        room, share = ship.compartment(name), case.sealed.get(name)
        lines.append(
            ui.line(
                name,
                name,
                "open to the sea" if share is None else "sealed",
                ui.field(["seal", name], f"Water sealed in {name}", share and 100 * share, "open"),
                ", ".join(f"{share:g}" for _, share in room.permeability),
                volume_words(ship, room.space.volume).split()[0],
                ui.delete(["flood", name, False], f"{name} from the damage"),
            )
        )
    columns = ["<Room", "<How", "Sealed, with water (%)", "Permeability", "It can take (m³)", ""]
    return ui.table("Flooded rooms", columns, lines)


def _breaches(case: DamageCase, entry: dict[str, Any]) -> ui.Control:
    lines = []
    for index, (hole, written) in enumerate(
        zip(case.breaches, entry.get("breaches", ()), strict=True)
    ):
        values = dict(zip("xyz", written["position"], strict=True))
        values |= {key: getattr(hole, key) for key in ("area", "height", "discharge")}
        lines.append(
            ui.line(
                str(index),
                hole.compartment,
                *(
                    ui.field(["breach", index, k], f"{k} of hole {index + 1}", v)
                    for k, v in values.items()
                ),
                ui.button(
                    ["plug", hole.compartment],
                    "Plug now",
                    title="Stop this room's holes, at the time on show",
                ),
                ui.delete(["delete_breach", index], f"hole {index + 1}"),
            )
        )
    columns = ["<Into", "x (m)", "y (m)", "Lowest z (m)", "Area (m²)", "Height (m)", "Cd", "", ""]
    return ui.table(
        "Breaches", columns, lines, if_empty="There are none. Choose Breach, and click the shell."
    )


def _actions(ship: Ship, case: DamageCase) -> ui.Control:
    lines = [
        ui.line(
            str(index),
            ui.field(["action", index], f"Time of action {index + 1}", action.time),
            action_words(action, ship),
            ui.delete(["delete_action", index], f"action {index + 1}"),
        )
        for index, action in enumerate(case.actions)
    ]
    if_empty = "There are none. In time, click a door or a pump to work it at the time on show."
    return ui.table("Actions", ["Time (s)", "<What is done", ""], lines, if_empty=if_empty)
