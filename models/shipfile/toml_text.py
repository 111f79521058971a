"""Values as a ship file spells them."""

import json
from collections.abc import Iterable, Mapping
from typing import Any


def toml_value(value: Any) -> str:
    """JSON spells these strings, numbers and lists as TOML does."""
    return json.dumps(value, ensure_ascii=False)


def inline_list(entries: Iterable[Mapping[str, Any]]) -> str:
    """A list of tables, with one on each line."""
    lines = (
        ", ".join(f"{key} = {toml_value(value)}" for key, value in one.items()) for one in entries
    )
    return "[\n" + "".join(f"    {{ {line} }},\n" for line in lines) + "]"
