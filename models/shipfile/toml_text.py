"""Values as a ship file spells them."""

import json
from collections.abc import Iterable, Mapping
from typing import Any


def toml_value(value: Any) -> str:
    """Spell a value for TOML. JSON spells a string, a number or a list in the same way."""
    if isinstance(value, Mapping):
        pairs = (f"{toml_value(key)} = {toml_value(inner)}" for key, inner in value.items())
        return "{ " + ", ".join(pairs) + " }"
    return json.dumps(value, ensure_ascii=False)


def inline_list(entries: Iterable[Mapping[str, Any]]) -> str:
    """Spell a list of tables, with one on each line."""
    lines = [
        ", ".join(f"{key} = {toml_value(value)}" for key, value in entry.items())
        for entry in entries
    ]
    return "[\n" + "".join(f"    {{ {line} }},\n" for line in lines) + "]"
