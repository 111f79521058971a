"""How our processes start and end. A helper must not outlive the one that started it."""

import os
import signal
import threading
import time

RARE_COLLECTION = 100_000
"""New objects between two searches for garbage. Numba makes about so many as it loads."""
_PAUSE = 0.2  # seconds
_has_parent = threading.Event()


def is_helper() -> bool:
    """Tell whether this process works for another, which does the talking to the user."""
    return _has_parent.is_set()


def end_with(parent: int) -> None:
    """End the calling process when its parent ends.

    This works only under POSIX, where an orphan gets another parent.
    """

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_PAUSE)
        os.kill(os.getpid(), signal.SIGKILL)

    _has_parent.set()
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
