"""The reference box, as a ship file to add to."""

from functools import cache
from pathlib import Path

from metacentre.models import load_ship

SAMPLES = Path(__file__).parents[1] / "samples"
BOX_FILE = """\
format = 1
name = "Box"

[hull]
box = [0, 100, -10, 10, 0, 10]

[[loading]]
name = "design"
weights = [{ name = "ship", mass = 10250, cog = [50, 0, 6] }]
"""
example = cache(load_ship)


def room(name, box, permeability=0.95):
    return f'\n[[compartment]]\nname = "{name}"\nbox = {box}\npermeability = {permeability}\n'


MIDSHIP_ROOM = room("hold", [40, 60, -10, 10, 0, 10])
SIDE_ROOM = room("hold", [70, 90, -10, 0, 0, 10])
BREACHED_HOLD = f"""{MIDSHIP_ROOM}
[[damage]]
name = "holed"
breaches = [{{ compartment = "hold", position = [50, 0, 0], area = 0.5 }}]
"""
LAUNCH = """
[launch]
slope = 0.06
cradle_aft = 5.0
cradle_fore = 90.0
keel_height = 0.8
way_length = 240.0
way_end_depth = 7.0
friction = 0.03
"""


def opening(name, position, first, second, kind="internal", **keys):
    lines = "".join(f"{key} = {str(value).lower()}\n" for key, value in keys.items())
    return (
        f'\n[[opening]]\nname = "{name}"\nposition = {position}\nkind = "{kind}"\n'
        f'connects = ["{first}", "{second}"]\n{lines}'
    )


def _subdivided(rooms):
    return f"""format = 1
[hull]
box = [0, 150, -12, 12, 0, 12]

[subdivision]
ship_type = "cargo"
deepest = {{ draught = 7.0, kg = 9.2 }}
partial = {{ draught = 5.8, kg = 9.6 }}
light = {{ draught = 4.0, kg = 10.0 }}
{"".join(room(name, box) for name, box in rooms.items())}"""


_HOLDS = {f"hold {n + 1}": [30 * n, 30 * n + 30, -12, 12, 0, 12] for n in range(5)}
SUBDIVIDED = _subdivided(_HOLDS)
WING_SHIP = _subdivided(
    {
        **_HOLDS,
        "hold 2": [30, 60, -12, 12, 0, 9],
        "tween deck": [30, 60, -12, 12, 9, 12],
        "hold 3": [60, 90, -9, 7, 2, 12],
        "port wing": [60, 90, 7, 12, 2, 12],
        "starboard wing": [60, 90, -12, -9, 2, 12],
        "double bottom": [60, 90, -12, 12, 0, 2],
    }
)
