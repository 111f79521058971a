"""The units that files may be in, and how people spell them."""

import re

METRES_PER_UNIT = {"m": 1.0, "mm": 0.001, "cm": 0.01, "ft": 0.3048, "in": 0.0254}
TONNES_PER_UNIT = {"t": 1.0, "kg": 0.001, "lb": 0.45359237e-3, "kN": 1 / 9.80665}
TONNES_PER_UNIT |= {
    "long tons": 1.0160469088,
    "short tons": 0.90718474,
    "tons": 1.0,
    "kips": 0.45359237,
}

LENGTH_SPELLINGS = {
    "m": "m|met(?:re|er)[sn]?|metr(?:y|ach)?",
    "mm": "mm|millimet(?:re|er)[sn]?|milimetr(?:y|ach)",
    "cm": "cm|centimet(?:re|er)s?|zentimetern?",
    "ft": "ft|feet|foot",
    "in": "ins?|inch(?:es)?",
}
MASS_SPELLINGS = {
    "long tons": "long tons?|l ?tons?|lt|imperial tons?",
    "short tons": "short tons?|(?:us|s) ?tons?",
    "t": "metric ton(?:ne)?s?|tonnes?|tonnen|tony|tonach|te|mt|t",
    "tons": "tons?",
    "kg": "kgs?|kgf|kilos?|kilogram(?:me?)?s?|kilogramach",
    "lb": "lbs?|lbf|pounds?",
    "kN": "kn",
    "kips": "kips?",
}


def unit_spelled(word: str) -> str:
    """Return our name for the unit that a word spells, or "" if it spells none."""
    spellings = LENGTH_SPELLINGS | MASS_SPELLINGS
    return next((unit for unit, names in spellings.items() if re.fullmatch(names, word)), "")
