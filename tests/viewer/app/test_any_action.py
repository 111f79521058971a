"""A seeded monkey works whatever controls the page offers."""

import random

import pytest

from metacentre.models import Definition

from support.viewing import Bench, from_starboard, in_drawing


def controls_of(page):
    def within(control):
        yield control
        for part in control.get("parts", ()):
            yield from within(part)

    tables = [page[f"table {title}"] for title in page["tables"]]
    cells = [
        [c for row in table["rows"] for c in row["cells"]] + table["buttons"] for table in tables
    ]
    groups = [
        [one for c in group if isinstance(c, dict) for one in within(c) if "action" in one]
        for group in (page["controls"], *cells)
    ]
    return [group for group in groups if group]


def any_action(bench, draw):
    page, (low, high) = bench.page, bench.ship.hull.bounds

    def click():
        point = [draw.uniform(a, b) for a, b in zip(low, high, strict=True)]
        view = draw.choice(["Profile", "Deck plan", "Section", None])
        return in_drawing(view, *point) if view else from_starboard(point[0], point[2])

    chance, groups = draw.random(), controls_of(page)
    if chance < 0.1 or not groups:
        return draw.choice(
            [["mode", mode] for mode in ("Arrange", "Arrange", "Float", "Damage")] + [["undo"]]
        )
    if chance < 0.17:
        return ["tool", draw.choice(page["tool"]["names"])]
    if chance < 0.4:
        room = draw.choice([*bench.ship.compartments, ""])
        picking = ["pick", room and "room", room, draw.random() < 0.4]
        return {"pick": picking, "click": ["click", click()], "drag": ["drag", click(), click()]}[
            page["tool"]["gesture"]
        ]
    control = draw.choice(draw.choice(groups))
    values = {
        "button": lambda: [],
        "check": lambda: [not control["value"]],
        "name": lambda: [draw.choice(["cargo 9", "a port", "deck", "x*", "", "hold"])],
        "select": lambda: [draw.choice(control["options"])[0]],
        "field": lambda: [
            draw.choice(["", "0", "-3", "0.5", "2.2", "6", "24", "#30", "shell", "1e9"])
        ],
        "slider": lambda: [str(draw.uniform(control["min"], control["max"]))],
    }
    return [*control["action"], *values.get(control["kind"], values["select"])()]


@pytest.mark.parametrize(("example", "seed"), [("tanker", 1), ("trawler", 2)])
def test_no_action_breaks_the_viewer_or_the_ship_s_text(example, seed):
    bench, draw = Bench(example).do(["mode", "Arrange"]), random.Random(seed)
    document = bench.workbench.document
    for _ in range(120):
        action, before = any_action(bench, draw), document.definition
        if action[:2] == ["when", "In time"]:  # it takes too long for a monkey
            continue
        if bench.ask(*action).error:
            assert document.definition is before, action
    while bench.page["head"]["can_undo"]:
        bench.do(["undo"])
    assert document.definition.text == Definition.read(example).text
