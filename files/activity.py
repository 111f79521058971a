"""What the program is busy with, for a front end to show while its user waits."""

from collections.abc import Iterator
from contextlib import contextmanager

_activities: list[str] = []


@contextmanager
def doing(activity: str) -> Iterator[None]:
    """Name what a block or a function does, in a few words such as "Typesetting"."""
    _activities.append(activity)
    try:
        yield
    finally:
        _activities.remove(activity)


def present_activity() -> str | None:
    """Return the innermost activity. Any thread may ask."""
    return next(reversed(_activities.copy()), None)
