"""Results on the terminal."""

import textwrap
from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ...files.phrases import printable
from ...viewer.tables import TextTable


def print_heading(heading: str) -> None:
    _console().print(Text(printable(heading), style="bold"))


def print_figures(lines: Sequence[tuple[str, str]], title: str) -> None:
    if lines:
        print(f"\n  {title}:" if title else "")
    for label, text in lines:
        print(f"  {label:<27} " + text.replace("\n", "\n" + " " * 30))


def print_verdict(words: str, not_judged: Sequence[str]) -> None:
    print(f"\n  {'Verdict':<27} {words}")
    for index, sentence in enumerate(not_judged):
        lines = textwrap.wrap(
            printable(sentence), 68, break_long_words=False, break_on_hyphens=False
        )
        print(f"  {'' if index else 'Not judged':<25} - " + f"\n{'':30}".join(lines))


def print_table(cells: TextTable, note: str) -> None:
    if not cells.rows:
        return
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, collapse_padding=True, padding=(0, 0, 0, 1))
    for label, unit, is_text in zip(cells.labels, cells.units, cells.is_text, strict=True):
        header = Text(f"{label}\n{unit}" if any(cells.units) else label)
        table.add_column(header, justify="left" if is_text else "right")
    for row in cells.rows:
        table.add_row(*map(Text, row))
    print()
    console = _console()
    with console.capture() as drawn:
        console.print(table)
    print("\n".join(line.rstrip() for line in drawn.get().splitlines()))
    if note:
        print(f"  {note}")


def _console() -> Console:
    # Wide enough that a narrow terminal wraps a line itself: Rich would cut digits off.
    return Console(width=1000, highlight=False)
