"""Controls and tables as plain data. The page draws whatever a mode lists.

A control's action is the name of what to do, and then what to do it to. The page sends that back,
with the control's value after it.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from ...geometry import MetacentreError

Control: TypeAlias = dict[str, Any]
Action: TypeAlias = Sequence[Any]
Cell: TypeAlias = Control | str


def heading(label: str) -> Control:
    return {"kind": "heading", "label": label}


def remark(text: str, colour: str = "", *buttons: Control) -> Control:
    return {"kind": "remark", "label": text, "colour": colour, "parts": list(buttons)}


def figure(label: str, text: str) -> Control:
    return {"kind": "figure", "label": label, "value": text}


def row(*parts: Control) -> Control:
    return {"kind": "row", "parts": list(parts)}


def folder(label: str, parts: Sequence[Control], is_open: bool = True) -> Control:
    return {"kind": "folder", "label": label, "parts": list(parts), "value": is_open}


def button(action: Action, label: str, look: str = "", title: str = "") -> Control:
    """`look` may be "primary", or "link" for a line of text."""
    return {"kind": "button", "action": action, "label": label, "look": look, "title": title}


def delete(action: Action, what: str) -> Control:
    return button(action, "×", "quiet", f"Delete {what}")


def check(action: Action, label: str, value: bool) -> Control:
    return {"kind": "check", "action": action, "label": label, "value": value}


def choice(
    action: Action,
    label: str,
    value: str,
    options: Iterable[str] | Mapping[str, str],
    kind: str = "select",
) -> Control:
    """A mapping gives each value its words. `kind` may be "pills", for a few side by side."""
    words = dict(options) if isinstance(options, Mapping) else {one: one for one in options}
    listed = [list(pair) for pair in {**words, value: words.get(value, value)}.items()]
    return {"kind": kind, "action": action, "label": label, "value": value, "options": listed}


def field(action: Action, label: str, value: Any, blank: str = "") -> Control:
    """A box for a number, a frame or a wall. `blank` says what holds if it is left empty."""
    return {
        "kind": "field",
        "action": action,
        "label": label,
        "value": typed(value),
        "blank": blank,
    }


def name(action: Action, label: str, value: str) -> Control:
    return {"kind": "name", "action": action, "label": label, "value": value}


def slider(
    action: Action, label: str, value: float, low: float, high: float, unit: str, step: float = 0.0
) -> Control:
    """It has a box beside it, to type a value in."""
    step = step or 10.0 ** math.floor(math.log10(max(high - low, 1e-9) / 200))
    low, high = (
        round(rounded(end / step) * step, 9)
        for end, rounded in ((low, math.floor), (high, math.ceil))
    )
    shown = typed(round(value, 2 - math.floor(math.log10(step))))
    limits = {"min": low, "max": high, "step": step}
    return {
        "kind": "slider",
        "action": action,
        "label": label,
        "value": shown,
        "unit": unit,
    } | limits


def table(
    title: str,
    columns: Sequence[str],
    rows: Iterable[Control],
    buttons: Sequence[Control] = (),
    totals: Sequence[Sequence[str]] = (),
    if_empty: str = "",
) -> Control:
    """A column's heading that starts with "<" is one of text, and not of numbers."""
    return {
        "title": title,
        "columns": [{"label": one.lstrip("<"), "is_text": one[:1] == "<"} for one in columns],
        "rows": list(rows),
        "buttons": list(buttons),
        "totals": [list(line) for line in totals],
        "if_empty": if_empty,
    }


def line(key: str, *cells: Cell, subject: Action = ()) -> Control:
    """A row of a table. A click on it selects its subject: a kind and a name."""
    return {"key": key, "cells": list(cells), "subject": subject}


def typed(value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return f"{round(value, 6) + 0.0:.12g}"


def number(value: Any) -> float:
    try:
        found = float(str(value).replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        found = math.nan
    if not abs(found) < 1e12:
        cure = (
            "Use a point for decimals, and nothing"
            if "," in str(value)
            else "Type one, with nothing"
        )
        raise MetacentreError(
            f'"{str(value)[:30]}" is not a number. {cure} between thousands: 1250.5.'
        )
    return found


def between(value: Any, low: float, high: float, unit: str) -> float:
    found, slack = number(value), 1e-9 * (high - low)
    if not low - slack <= found <= high + slack:
        raise MetacentreError(f"Give from {low:.6g} to {high:.6g} {unit}".strip() + ".")
    return found


def optional(value: Any) -> float | None:
    return None if str(value).strip() == "" else number(value)


def coordinate(value: Any) -> float | str:
    """Metres, or else the text of a frame or a wall, for the ship file to check."""
    text = str(value).strip()
    return text if text.strip("+-\N{MINUS SIGN}.,0123456789e ") else number(text)
