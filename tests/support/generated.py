"""Seeded ships for the relations of verdicts. Many loll, or are close to capsizing."""

import json
from dataclasses import dataclass, replace

import numpy as np

from metacentre.geometry import Mesh
from metacentre.models import load_ship

from .shapes import binary_stl


@dataclass(frozen=True)
class Design:
    """A box with a deckhouse, a wing, a hold, a room on one side above it, and three tanks."""

    seed: int
    side: int = 1
    origin: tuple = (0.0, 0.0, 0.0)
    tcg: float = 0.0
    is_cut: bool = False
    more_openings: tuple = ()

    def but(self, **changes):
        return replace(self, **changes)

    def ship(self, folder, rounded=False):
        """`rounded` takes the hull through a file of single precision."""
        path = folder / "ship.toml"
        path.write_text(self._text(), encoding="utf-8")
        if rounded:
            hull = load_ship(path).hull
            (folder / "hull.stl").write_bytes(binary_stl(Mesh(hull.vertices, hull.faces)))
            path.write_text(self._text('file = "hull.stl"\nunits = "m"'), encoding="utf-8")
        return load_ship(path)

    def _text(self, hull=None):
        draw = np.random.default_rng(self.seed).uniform
        length, half, depth = draw(70, 110), draw(7, 10), draw(8, 11)
        draught, wing = draw(0.5, 0.68) * depth, half - draw(1.5, 3.5)
        aft, fore, deck = 0.4 * length, draw(0.48, 0.6) * length, draw(0.7, 0.85) * depth
        house = [0.15 * length, 0.85 * length, -half / 2, half / 2, depth, depth + draw(1, 9)]
        middle = (aft + fore) / 2
        rooms = {
            "wing": [aft, fore, -half, -wing, 0, deck],
            "hold": [aft, fore, -wing, half, 0, deck],
            "upper": [0.2 * length, 0.8 * length, draw(0.55, 0.8) * half, half, deck, depth],
            "fuel": [0.2 * length, 0.3 * length, -half, -half / 2, 0, depth / 2],
            "brine": [0.2 * length, 0.3 * length, half / 2, half, 0, depth / 2],
            "water": [0.7 * length, 0.8 * length, -half / 2, half / 2, 0, depth / 4],
        }
        parts = {name: [name] for name in rooms}
        if self.is_cut:
            parts["hold"].append("hold, aft")
            rooms["hold, aft"] = [aft, middle - 1, -wing, half, 0, deck]
            rooms["hold"] = [middle - 1, fore, -wing, half, 0, deck]
        fill = draw(0.5, 0.9)
        tanks = {"fuel": (fill, 0.85), "brine": (fill * 0.85 / 1.2, 1.2), "water": (0.5, 1.0)}
        liquids = {}
        for name, (share, density) in tanks.items():
            low, high = np.reshape(rooms[name], (3, 2)).T
            high[2] = low[2] + share * (high[2] - low[2])
            liquids[name] = 0.95 * density * np.prod(high - low), (low + high) / 2
        mass = 1.025 * length * 2 * half * draught
        gm = (0.25, 0.45, 0.7, 1.0, 1.5)[self.seed % 5]
        gravity = np.array([length / 2, 0, draught / 2 + half**2 / (3 * draught) - gm])
        solid = mass - sum(weight for weight, _ in liquids.values())
        cog = (mass * gravity - sum(weight * at for weight, at in liquids.values())) / solid
        cog[1] += self.tcg * mass / solid
        vents = [(middle, way * half / 2, depth + draw(0.3, 3)) for way in (1, -1)]
        vents += [(x * length, y * half, z * depth) for x, y, z in self.more_openings]
        cases = {
            "across": ["wing", "hold"],
            "wing": ["wing"],
            "high": ["wing", "hold", "upper"],
            "tank": ["brine"],
        }
        text = f"format = 1\nbulkhead_deck = {depth + self.origin[2]}\n"
        text += "[particulars]\npassengers = 300\n[hull]\n"
        if hull:
            text += f"{hull}\n"
        else:
            text += f"box = {self._box([0, length, -half, half, 0, depth])}\n"
            text += f'[[appendage]]\nname = "house"\nbox = {self._box(house)}\n'
        for name, box in rooms.items():
            text += f'[[compartment]]\nname = "{name}"\nbox = {self._box(box)}\n'
        for number, point in enumerate(vents):
            text += f'[[opening]]\nname = "vent {number}"\nposition = {self._point(point)}\n'
        text += '[[loading]]\nname = "at sea"\n'
        text += f"weights = [{{ mass = {solid}, cog = {self._point(cog)} }}]\ntanks = [\n"
        for name, (share, density) in tanks.items():
            text += f'{{ compartment = "{name}", fill = {share}, density = {density} }},\n'
        text += "]\n"
        for name, flooded in cases.items():
            names = [part for room in flooded for part in parts[room]]
            text += f'[[damage]]\nname = "{name}"\ncompartments = {json.dumps(names)}\n'
        return text

    def _point(self, point):
        return (np.multiply(point, (1, self.side, 1)) + self.origin).tolist()

    def _box(self, box):
        corners = [self._point(corner) for corner in np.reshape(box, (3, 2)).T]
        return np.sort(corners, axis=0).T.ravel().tolist()
