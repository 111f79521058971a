"""A loading as a table: its weights, its tanks and its totals."""

from ....hydro import Floating
from ....hydro.quantities import quantities
from ....hydro.solver.assembly import fixed_weights
from ....hydro.stability.tank_contents import TankContents
from ....models import Loading, Ship, Tank
from ....models.edits.loadings import weight_origins
from ....models.loadings.liquids import density_in, fluid_in, mass_in
from .. import controls as ui
from ..document import Document

_COLUMNS = (
    *("<Item", "<Fill (%)", "Density (t/m³)", "Mass (t)", "LCG (m)", "TCG (m)", "VCG (m)"),
    *("FSM (t·m)", ""),
)


def loading_table(document: Document, loading: Loading, at: Floating | None) -> ui.Control:
    """`at` is the ship at rest. Without that, the tanks have no centres."""
    ship, shown = document.ship, quantities(TankContents, document.ship)
    weights, tanks = fixed_weights(ship, loading), tanks_in(ship, loading)
    origins = weight_origins(document.edition.reading, loading.name)
    lines = []
    for index, weight in enumerate(weights):
        origin = origins[index] if index < len(origins) else "fixed"  # ice comes after the rest
        values = {
            "mass": weight.mass,
            **dict(zip("xyz", weight.cog, strict=True)),
            "fsm": weight.fsm,
        }
        cells: list[ui.Cell] = [weight.name, "", "", *map(ui.typed, values.values()), ""]
        if origin != "fixed":
            cells[3:8] = [
                ui.field(["weight", index, key], f"{label} of {weight.name}", value)
                for (key, value), label in zip(
                    values.items(), ("Mass", "LCG", "TCG", "VCG", "FSM"), strict=True
                )
            ]
        if origin == "lightship":
            cells[7] = ""
        elif origin != "fixed":
            cells[0] = ui.name(["weight", index, "name"], f"Name of {weight.name}", weight.name)
            cells[8] = ui.delete(["delete_weight", index], weight.name)
        lines.append(ui.line(f"weight {index}", *cells))
    held = {one.compartment: one for one in at.tanks} if at else {}
    for name, tank in tanks.items():
        contents, figures = held.get(name), ("lcg", "tcg", "vcg", "free_surface_moment")
        fluid = fluid_in(ship, tank)
        lines.append(
            ui.line(
                f"tank {name}",
                name,
                ui.slider(
                    ["tank", name, "fill"], f"Fill of {name}", 100 * tank.fill, 0, 100, "", 1
                ),
                ui.field(["tank", name, "density"], f"Density in {name}", density_in(ship, tank))
                | {"title": fluid.name if fluid else "Its contents are not stated"},
                ui.field(
                    ["tank", name, "mass"],
                    f"Mass in {name}",
                    shown["mass"].number(mass_in(ship, tank)),
                ),
                *(
                    shown[key].number(getattr(contents, key)) if contents and tank.fill else ""
                    for key in figures
                ),
                "",
                subject=("room", name),
            )
        )
    others = {"": "Add a tank…", **{name: name for name in ship.compartments if name not in tanks}}
    buttons = [ui.button(["add_weight"], "Add a weight")]
    buttons += (
        [ui.choice(["add_tank"], "", "", others) | {"title": "Add a tank"}]
        if len(others) > 1
        else []
    )
    mass = sum(weight.mass for weight in weights) + sum(
        mass_in(ship, one) for one in tanks.values()
    )
    totals = [["Displacement", "", "", shown["mass"].number(mass)]]
    if at:
        moment = sum(w.fsm for w in weights) + sum(one.free_surface_moment for one in at.tanks)
        length = shown["vcg"].number
        totals[0] += [
            *map(length, (at.lcg, at.tcg, at.kg)),
            shown["free_surface_moment"].number(moment),
        ]
        totals.append(["KG, corrected", "", "", "", "", "", length(at.kg_corrected)])
    return ui.table("Loading", _COLUMNS, lines, buttons, totals)


def tanks_in(ship: Ship, loading: Loading) -> dict[str, Tank]:
    """Those that it fills, and every other room that is meant for a liquid, in the ship's order."""
    own = {tank.compartment: tank for tank in loading.tanks}
    filled = {tank.compartment for one in ship.loadings.values() for tank in one.tanks}
    return {
        name: own.get(name) or Tank(name, 0.0)
        for name, room in ship.compartments.items()
        if name in filled or room.use == "tank" or room.contents
    }
