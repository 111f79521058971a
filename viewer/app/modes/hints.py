"""The import's hints as buttons. Each hint names the options that would settle it."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

_VALUE = r"-?[\d.]+e[-+]\d+|-?\w+(?:\.\d+)?"
_FLAG = rf"--(?:(units|scale|up|bow|baseline|centreline) ({_VALUE})|(mirror|(?:no-)?envelope))"
_OFFER = re.compile(rf"(?:add|,) ((?:{_FLAG} ?)+)")
_UNITS = {"mm": "Millimetres", "cm": "Centimetres", "m": "Metres", "in": "Inches", "ft": "Feet"}


class Hint(NamedTuple):
    words: str
    offers: list[dict[str, Any]]
    """Each is some keys of the hull's table. The likeliest comes first."""


def hints_in(messages: Iterable[str]) -> list[Hint]:
    hints = []
    for message in messages:
        offers = [_keys(match[1]) for match in _OFFER.finditer(message)]
        others = re.search(r"--units \w+ \(or ([\w, ]+)\)", message)
        offers[1:1] = (
            [{"units": u} for u in re.findall(r"\w+", others[1]) if u in _UNITS] if others else []
        )
        if offers:
            sentences = re.split(r"(?<=\.) (?=[A-Z])", message.partition(": ")[2])
            hints.append(Hint(" ".join(one for one in sentences if "--" not in one), offers))
    return hints


def likeliest(hints: Iterable[Hint]) -> dict[str, Any]:
    """The units and the axes. Where the baseline and the centreline lie is the user's to say."""
    first = [hint.offers[0] for hint in hints]
    return {
        key: value for keys in first for key, value in keys.items() if key in ("units", "up", "bow")
    }


def words_for(keys: dict[str, Any]) -> str:
    def words(key: str, value: Any) -> str:
        if key in ("baseline", "centreline"):
            return f"Move the {key} by {value:g} m" if value else "Leave it"
        return {
            "units": _UNITS.get(value, ""),
            "scale": "It is that small",
            "up": f"{value} up",
            "bow": f"bow towards {value}",
            "mirror": "Mirror this half",
            "envelope": "It stays dry" if value else "It floods",
        }[key]

    return ", ".join(words(key, value) for key, value in keys.items())


def _keys(flags: str) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    for key, value, switch in re.findall(_FLAG, flags):
        if switch:
            keys[switch.removeprefix("no-")] = not switch.startswith("no-")
        else:
            keys[key] = value if key in ("units", "up", "bow") else float(value)
    return keys
