"""Changes to a TOML document that keep its look: its comments, its order and its kind of list."""

from typing import Any

import tomlkit
from tomlkit.items import AoT, Comment, Table, Whitespace


def table_in(keys: dict[str, Any]) -> Table:
    table = tomlkit.table()
    for key, value in keys.items():
        table[key] = _inline(value)
    return table


def set_key(node: Any, key: str, value: Any) -> None:
    if value is None:
        node.pop(key, None)
    elif isinstance(node.get(key), Table | AoT):
        node[key] = value
    elif isinstance(node, Table) and key not in node:
        closing = _closing_lines(node)
        node[key] = _inline(value)
        node.value.body.extend(closing)
    else:
        node[key] = _inline(value)


def add_entry(node: Any, key: str, keys: dict[str, Any], is_at_the_top: bool) -> None:
    if key not in node:
        node[key] = tomlkit.aot() if is_at_the_top else tomlkit.array().multiline(True)
    entries = node[key]
    if not isinstance(entries, AoT):
        entries.append(_inline(keys))
        return
    table = table_in(keys)
    closing = _closing_lines(entries[-1]) if entries else []
    entries.append(table)
    table.trivia.indent = "\n"
    table.value.body.extend(closing)


def remove_from(node: Any, key: Any) -> None:
    if isinstance(node, AoT) and key > 0:
        node[key - 1].value.body.extend(_closing_comments(node[key]))
    elif isinstance(node, AoT) and len(node) > 1:
        comments = [comment.as_string() for _, comment in _closing_comments(node[0])]
        node[1].trivia.indent = "".join(comments) + node[1].trivia.indent
    del node[key]


def _closing_lines(table: Table) -> list[Any]:
    """Take off the comments and blank lines at a table's end. They head whatever follows it."""
    body, closing = table.value.body, []
    while body and isinstance(body[-1][1], Comment | Whitespace):
        closing.insert(0, body.pop())
    return closing


def _closing_comments(table: Table) -> list[Any]:
    return [line for line in _closing_lines(table) if isinstance(line[1], Comment)]


def _inline(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(one) for key, one in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array.multiline(any(isinstance(one, dict) for one in value))
    return value
