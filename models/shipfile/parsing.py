"""TOML text to checked tables, with each fault put in the file's own terms."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from ...files.errors import suggestion
from ..errors import ShipError

Schema = TypeVar("Schema", bound=BaseModel)
_MOST_FAULTS = 8
_PATH = re.compile(r'\b(?:\w+_)?file[ \t]*=[ \t]*"[^"\n]*"')


def parse_file(text: str, schema: type[Schema], newest: int = 1) -> Schema:
    """`newest` is the latest format of this kind of file."""
    try:
        document = tomllib.loads(_PATH.sub(_with_slashes, text))
    except (ValueError, RecursionError) as error:
        raise ShipError(f"It is not valid TOML: {error}. {_cure(str(error), text)}") from None
    stated = document.get("format")
    if stated is None:
        raise ShipError(f"The key `format` is missing. Start the file with `format = {newest}`.")
    if isinstance(stated, int) and stated > newest:
        raise ShipError(
            f"It has format {stated}, and this release reads up to {newest}. Upgrade Metacentre."
        )
    try:
        return schema.model_validate(document)
    except ValidationError as error:
        # A misspelt key explains the missing one that comes with it, so it goes first.
        faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        lines = [_described(fault, document, schema) for fault in faults[:_MOST_FAULTS]]
        raise ShipError("\n".join(lines)) from None


def _with_slashes(path: re.Match[str]) -> str:
    """In a pasted Windows path, a backslash before n or t is no line break or tab."""
    return re.sub(r"\\\\|\\(?!u[0-9a-fA-F]{4})", "/", path[0])


def _cure(error: str, text: str) -> str:
    number = re.search(r"line (\d+)", error)
    line = text.split("\n")[int(number[1]) - 1] if number else ""
    if re.search(r"=\s*-?\d+,\d", line):
        return "Write decimals with a point, as in 1.025."
    if re.search("[\u2018\u2019\u201c-\u201e]", line):
        return "Use plain quotes, not curly ones."
    if "\N{NO-BREAK SPACE}" in line:
        return "Type the no-break spaces there again as plain ones."
    return "Check the quotes, commas and brackets there."


def _described(fault: Mapping[str, Any], document: dict[str, Any], schema: type[BaseModel]) -> str:
    *path, last = fault["loc"]
    kind, context, given = fault["type"], fault.get("ctx", {}), fault["input"]
    if kind == "extra_forbidden":
        hint = suggestion(last, _table_at(path, schema).model_fields)
        if path and last in schema.model_fields:
            hint = "Move it to the top of the file, above the first [table]."
        return f"{_place(path, document)}: there is no key `{last}`. {hint}"
    if kind == "missing":
        return f"{_place(path, document)}: the key `{last}` is missing. Add it."
    if kind == "value_error":
        problem = str(context["error"])
    elif kind in ("too_short", "too_long"):
        wanted = context.get("min_length") or context["max_length"]
        problem = f"it has {context['actual_length']} values. Give {wanted}"
    elif kind == "list_type" and isinstance(given, dict) and not path:
        problem = f"write it as [[{last}]], with double brackets"
    elif kind == "model_type":
        problem = f"write it as [{last}]" if not path else "write it as { key = value, ... }"
    else:
        problem = f"{fault['msg'].replace('Input should', 'it must')}, not {repr(given)[:60]}"
    return f"{_place(fault['loc'], document)}: {problem}."


def _place(path: Any, document: dict[str, Any]) -> str:
    """Such as `loading "departure", tanks "fresh water", fill`."""
    words: list[str] = []
    node: Any = document
    for step in path:
        if not isinstance(node, dict | list):
            break
        if isinstance(node, dict) and step not in node:  # the member of a union
            break
        node = node[step]
        if isinstance(step, str):
            words.append(step)
        elif isinstance(node, dict):
            name = node.get("name") or node.get("compartment")
            words[-1] += f' "{name}"' if name else f" number {step + 1}"
    return ", ".join(words) or "At the top"


def _table_at(path: list[Any], table: type[BaseModel]) -> type[BaseModel]:
    for step in path:
        if isinstance(step, str):
            table = next(_tables_in(table.model_fields[step].annotation))
    return table


def _tables_in(annotation: Any) -> Iterator[type[BaseModel]]:
    for argument in get_args(annotation):
        yield from _tables_in(argument)
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
