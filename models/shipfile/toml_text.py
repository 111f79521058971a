"""Values as a ship file spells them."""

from collections.abc import Iterable, Mapping
from typing import Any

from ...files.writing import toml_value


def inline_list(entries: Iterable[Mapping[str, Any]]) -> str:
    """Spell a list of tables, with one on each line."""
    lines = [
        ", ".join(f"{key} = {toml_value(value)}" for key, value in entry.items())
        for entry in entries
    ]
    return "[\n" + "".join(f"    {{ {line} }},\n" for line in lines) + "]"
