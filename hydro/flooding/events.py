"""What may happen during a flooding. Each thing happens when its value rises through zero."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...geometry.arrays import Floats, vector
from ...models import Action, Opening, Ship
from ...models.arrangement.opening import SEA
from .flooding_ship import Instant
from .network import Network, switch_of

_LET_GO = 1e-4  # metres below its top, at which the head in a full room lets air back in


class Watch(NamedTuple):
    """A thing that may happen. One with no `text` is left out of the flooding's events."""

    kind: str
    subject: str | None
    text: str
    value: Callable[[Instant], float]


Change = tuple[Watch, Callable[[Floats], None]]
"""A watch, and what it does to the network or the volumes. The integration restarts after it."""


def changes_ahead(network: Network) -> Iterator[Change]:
    """Yield what would change the network: a full room that drains, or a door that gives way."""
    for room, is_full in enumerate(network.is_full):
        if is_full:
            yield _draining(network, room)
    for index, link in enumerate(network.links):
        if not link.is_open and link.opening.collapse_head:
            yield _collapse(network, index, link.opening.collapse_head)


def landmarks(ship: Ship, network: Network) -> Iterator[Watch]:
    """Yield what is only noted: an opening or the deck edge going under, and the loss of GM."""

    def lack_of_gm(instant: Instant) -> float:
        return 1.0 if instant.gm_upright is None else -instant.gm_upright

    is_open = {link.opening.name: link.is_open for link in network.links if not link.breach_in}
    for opening in ship.openings.values():
        leads_somewhere = opening.connects or opening.kind != "internal"
        if leads_somewhere and is_open.get(opening.name, not opening.closed):
            yield _immersion(network, opening)
    text = "The deck edge goes under"
    yield Watch("deck edge", None, text, lambda instant: instant.depth_of(ship.deck_edge))
    yield Watch("gm", None, "GM upright turns negative", lack_of_gm)


def action_words(action: Action, ship: Ship) -> str:
    """Word one of the crew's actions, for a list of events."""
    if action.kind == "stop" and switch_of(ship, action).is_counter_flooding:
        return f"Counter-flooding of {action.target} ends"
    return {
        "open": "{} is opened",
        "close": "{} is closed",
        "plug": "The breach in {} is plugged",
        "start": "{} is started",
        "stop": "{} is stopped",
        "flood": "Counter-flooding of {} begins",
    }[action.kind].format(action.target)


def _draining(network: Network, room: int) -> Change:
    """Watch for the head in a full room to fall below its top."""

    def head_below_top(instant: Instant) -> float:
        return instant.levels.tops[room] - _LET_GO - instant.levels.heads[room]

    def let_air_in(volumes: Floats) -> None:
        network.is_full[room] = False
        volumes[room] = network.capacities[room] * (1 - 1e-9)

    return Watch("drains", None, "", head_below_top), let_air_in


def _collapse(network: Network, index: int, collapse_head: float) -> Change:
    """Watch for the head on a closed link to pass that at which it gives way."""

    def excess_head(instant: Instant) -> float:
        return instant.levels.heads_across[index] - collapse_head

    name = network.links[index].opening.name
    watch = Watch("gives way", name, f"{name} gives way", excess_head)
    return watch, lambda _: network.set_open(index, True)


def _immersion(network: Network, opening: Opening) -> Watch:
    """Watch for the sea, or else the water in a room beside it, to reach an opening."""
    ends = opening.connects or (SEA,)
    rooms = [number for number, name in enumerate(network.rooms) if name in ends]
    rim = np.array(opening.rim, dtype=float) if opening.rim else None
    position = vector(opening.position)

    def depth(instant: Instant) -> float:
        under_sea = instant.depth_of_point(position) if rim is None else instant.depth_of(rim)
        if SEA in ends:
            return under_sea
        levels = instant.levels
        heads = [levels.heads[room] for room in rooms if levels.wetness[room] == 1]
        return max(heads) + under_sea if heads else -1.0

    return Watch("opening", opening.name, f"{opening.name} goes under", depth)
