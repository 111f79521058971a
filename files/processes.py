"""How our processes start and end. A helper must not outlive the one that started it."""

import gc
import os
import signal
import threading
import time

_RARELY = 100_000  # new objects between two searches for garbage
_LOADING = 2.0  # seconds
_PAUSE = 0.2  # seconds
_has_parent = threading.Event()


def load_without_collecting() -> None:
    """Search for garbage only rarely while the program loads, and as usual after that.

    Numba makes some 100,000 objects as it loads, which Python would search again and again. But a
    long calculation leaves large arrays in its garbage, so the rare search must not last.
    """
    timer = threading.Timer(_LOADING, gc.set_threshold, gc.get_threshold())
    timer.daemon = True
    gc.set_threshold(_RARELY)
    timer.start()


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
