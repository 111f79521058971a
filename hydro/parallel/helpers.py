"""Helper processes, which start when a calculation first needs them and end when it does."""

import gc
import os
import pickle
import signal
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from ...files.processes import RARE_COLLECTION, end_with

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_team: ContextVar["Team | None"] = ContextVar("team", default=None)
_jobs: dict[int, tuple[Any, Sequence[Any]]] = {}  # in a helper: the latest function and its items


class Helper:
    """One process. Its methods wait for it, and raise an error if it has failed or was ended."""

    def __init__(self) -> None:
        self.has_worked = False
        self._pool: Any = None
        self._is_ended = False
        self._lock = threading.Lock()

    @property
    def is_started(self) -> bool:
        return self._pool is not None

    def load(self, job: int, pickled: bytes) -> None:
        """Hand over the pickled function and items of the job with this number."""
        self._call(os.getpid)  # once it answers it is reading, so a long message cannot get stuck
        self._call(_load, job, pickled)

    def run(self, job: int, indices: range) -> list[Any]:
        """Return the function's results for these items."""
        results = self._call(_run, job, indices)
        self.has_worked = True
        return results

    def end(self) -> None:
        with self._lock:
            self._is_ended = True
            if self._pool:
                self._pool.shutdown(kill_workers=True)

    def _call(self, function: Any, *arguments: Any) -> Any:
        from loky import ProcessPoolExecutor

        with self._lock:
            if self._is_ended:
                raise RuntimeError("The helper was ended.")
            if self._pool is None:
                self._pool = ProcessPoolExecutor(
                    1, initializer=_start, initargs=(os.getpid(),), env=_ONE_THREAD
                )
                if os.name == "posix":  # the process inherits this, and so is deaf while it loads
                    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            future = self._pool.submit(function, *arguments)
        return future.result()


class Team:
    """The helpers of one calculation."""

    def __init__(self) -> None:
        self.helpers: list[Helper] = []
        self.is_busy = bool(_jobs)  # a helper takes no helpers
        self.jobs_given = 0
        self.formed_at = time.perf_counter()

    def first(self, count: int) -> list[Helper]:
        """Return so many helpers, whose processes need not have started."""
        self.helpers += [Helper() for _ in range(count - len(self.helpers))]
        return self.helpers[:count]


@contextmanager
def keeping_helpers() -> Iterator[Team]:
    """Let all the jobs within the outermost such block share their helpers, and end those then."""
    if team := _team.get():
        yield team
        return
    team = Team()
    token = _team.set(team)
    try:
        yield team
    finally:
        _team.reset(token)
        for helper in team.helpers:
            helper.end()


def _start(parent: int) -> None:
    """Tie a new helper's life to its parent's."""
    end_with(parent)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which ends its helpers
    gc.set_threshold(RARE_COLLECTION)


def _load(job: int, pickled: bytes) -> None:
    _jobs.clear()
    _jobs[job] = pickle.loads(pickled)


def _run(job: int, indices: range) -> list[Any]:
    function, items = _jobs[job]
    return [function(items[index]) for index in indices]
