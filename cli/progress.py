"""One line on a terminal that says what a long command is doing, and leaves nothing behind."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO, cast

from ..files.activity import doing, present_activity
from ..files.phrases import printable

_WORTH_SHOWING = 1.0  # seconds for which the command has printed nothing
_PAUSE = 0.1  # seconds
_SPINNER, _BAR_WIDTH = "|/-\\", 24
_bar = {"done": 0, "total": 0}


@contextmanager
def progress_bar(activity: str) -> Iterator[Callable[[int, int], None]]:
    """Give a calculation's `progress`, which adds a bar to the line of `showing_progress`."""
    try:
        with doing(activity):
            yield lambda done, total: _bar.update(done=done, total=total)
    finally:
        _bar.update(done=0, total=0)


@contextmanager
def showing_progress(activity: str, ends_at_output: bool = False) -> Iterator[None]:
    """Show the line during a block, but only where stderr is a terminal.

    A server's line `ends_at_output`, since it only waits once it has printed its address.
    """
    if not (sys.stderr and sys.stderr.isatty()) or os.environ.get("TERM") == "dumb":
        yield
        return
    # A copy of the descriptor stays on the terminal while a library's chatter is being caught.
    descriptor = os.dup(sys.stderr.fileno())
    with os.fdopen(descriptor, "w", encoding=sys.stderr.encoding, errors="replace") as terminal:
        line = _Line(terminal, activity)
        output, errors = _Stream(sys.stdout, line, ends_at_output), _Stream(sys.stderr, line, False)
        threading.Thread(target=line.keep_drawing, daemon=True).start()
        try:
            with redirect_stdout(cast(TextIO, output)), redirect_stderr(cast(TextIO, errors)):
                yield
        finally:
            line.end()


class _Line:
    """A spinner, the activity, a bar if its length is known, and the time so far."""

    def __init__(self, terminal: TextIO, activity: str) -> None:
        self._terminal, self._activity = terminal, activity
        self._begun_at = self._quiet_since = time.monotonic()
        self._lock, self._is_ended = threading.RLock(), False
        self._shown_width, self._is_mid_line = 0, False

    def keep_drawing(self) -> None:
        with suppress(OSError):  # the terminal may have gone
            while not self._is_ended:
                time.sleep(_PAUSE)
                with self._lock:
                    if self._is_due():
                        self._show(self._text())

    def make_way(self, stream: TextIO, text: str) -> int:
        """Wipe the line, and write the command's own text to a stream."""
        with self._lock:
            self._show("")
            count = stream.write(text)
            if text and stream.isatty():
                self._is_mid_line = not text.endswith("\n")
            self._quiet_since = time.monotonic()
            return count

    def end(self) -> None:
        with self._lock, suppress(OSError):
            self._is_ended = True
            self._show("")

    def _is_due(self) -> bool:
        is_quiet = time.monotonic() - self._quiet_since >= _WORTH_SHOWING
        if self._is_ended or self._is_mid_line or not is_quiet:
            return False
        with suppress(AttributeError, OSError):  # a job in the background keeps off the prompt
            return os.tcgetpgrp(self._terminal.fileno()) == os.getpgrp()
        return True

    def _text(self) -> str:
        seconds = time.monotonic() - self._begun_at
        figures, (done, total) = f"{seconds // 60:.0f}:{int(seconds % 60):02}", _bar.values()
        if done < total:
            bar = "#" * (_BAR_WIDTH * done // total)
            figures = f"[{bar:-<{_BAR_WIDTH}}] {100 * done // total:2} %  {figures}"
        spinner = _SPINNER[int(seconds / _PAUSE) % len(_SPINNER)]
        text = f"{spinner} {printable(present_activity() or self._activity)}  {figures}"
        # A line that wrapped could not be wiped.
        return text[: (os.get_terminal_size(self._terminal.fileno()).columns or 80) - 1]

    def _show(self, text: str) -> None:
        if text or self._shown_width:
            self._terminal.write(f"\r{text:{self._shown_width}}\r")
            self._terminal.flush()
            self._shown_width = len(text)


class _Stream:
    """Stands in for stdout or stderr, so that what is printed never runs into the line."""

    def __init__(self, stream: TextIO, line: _Line, ends_line: bool) -> None:
        self._stream, self._line, self._ends_line = stream, line, ends_line

    def write(self, text: str) -> int:
        if self._ends_line:
            self._line.end()
        return self._line.make_way(self._stream, text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)
