"""The line of progress, in a pseudo-terminal and in a pipe."""

import os
import sys
import time
from contextlib import redirect_stderr, redirect_stdout

import pytest

from metacentre.cli import progress


@pytest.fixture(autouse=True)
def at_once(monkeypatch):
    monkeypatch.setattr(progress, "_WORTH_SHOWING", 0)
    monkeypatch.setattr(progress, "_PAUSE", 0.01)
    monkeypatch.setenv("TERM", "xterm")


def read_until(terminal, text):
    seen = ""
    while text not in seen:
        seen += os.read(terminal, 4096).decode()
    return seen


def as_on_the_screen(text):
    lines = []
    for line in text.split("\n"):
        shown = ""
        for stroke in line.split("\r"):
            shown = stroke + shown[len(stroke) :]
        lines.append(shown.rstrip())
    return lines


@pytest.mark.skipif(os.name != "posix", reason="it needs a pseudo-terminal")
def test_a_terminal_shows_the_line_and_keeps_only_what_was_printed():
    screen, descriptor = os.openpty()
    with os.fdopen(descriptor, "w", buffering=1) as terminal:
        with redirect_stdout(terminal), redirect_stderr(terminal):
            with progress.showing_progress("Calculating"):
                seen = read_until(screen, "Calculating  0:")
                with progress.progress_bar("Cases") as tell:
                    tell(1, 4)
                    seen += read_until(screen, "Cases  [######------------------] 25 %")
                    print("Warning", file=sys.stderr)
                    seen += read_until(screen, "Warning")
            print("Done")
        seen += read_until(screen, "Done")
    os.close(screen)
    assert as_on_the_screen(seen)[:2] == ["Warning", "Done"]


def test_nothing_reaches_a_pipe(capfd):
    with progress.showing_progress("Calculating"), progress.progress_bar("Cases") as tell:
        tell(1, 4)
        time.sleep(0.1)
    assert capfd.readouterr() == ("", "")
