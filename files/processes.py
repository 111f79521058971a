"""How our processes start and end. A helper must not outlive the one that started it."""

import os
import signal
import threading
import time

RARE_COLLECTION = 100_000
"""New objects between two searches for garbage. Numba makes about so many as it loads."""
_PAUSE = 0.2  # seconds


def end_with(parent: int) -> None:
    """End the calling process when its parent ends.

    This works only under POSIX, where an orphan gets another parent.
    """

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_PAUSE)
        os.kill(os.getpid(), signal.SIGKILL)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
