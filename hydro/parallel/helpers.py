"""Helper processes, which start when a calculation first needs them and end when it does.

They are plain subprocesses, which take pickled requests on stdin and answer on stdout. A pool would
leave its trackers running in a user's process, and could not hand each helper a function once.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any

from ...files.processes import end_with, load_without_collecting

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_team: ContextVar["Team | None"] = ContextVar("team", default=None)
_START = "import sys; sys.path[:] = sys.argv[2:]; from {} import serve; serve(int(sys.argv[1]))"


class Helper:
    """One process. Its methods wait for it, and raise an error if it has failed or was ended."""

    def __init__(self) -> None:
        self.has_worked = False
        self._process: Any = None
        self.is_ended = False
        self._starting, self._talking = threading.Lock(), threading.Lock()

    @property
    def is_started(self) -> bool:
        return self._process is not None

    def load(self, job: int, function_and_items: bytes) -> None:
        """Hand over the pickled function and items of the job with this number."""
        self._ask(job, function_and_items)

    def run(self, job: int, indices: range) -> list[Any]:
        """Return the function's results for these items."""
        results = self._ask(job, indices)
        self.has_worked = True
        return results

    def end(self) -> None:
        with self._starting:
            self.is_ended = True
        if self._process:
            self._process.kill()
            self._process.wait()
            for pipe in (self._process.stdin, self._process.stdout):
                with suppress(OSError):
                    pipe.close()

    def _ask(self, job: int, request: bytes | range) -> list[Any]:
        with self._starting:
            if self.is_ended:
                raise ChildProcessError("The helper was ended.")
            self._process = self._process or _started()
        with self._talking:
            self._process.stdin.write(pickle.dumps((job, request)))
            self._process.stdin.flush()
            answer = pickle.load(self._process.stdout)
        if answer is None:
            raise ChildProcessError("The helper met an error.")
        return pickle.loads(answer)


class Team:
    """The helpers of one calculation."""

    def __init__(self) -> None:
        self.helpers: list[Helper] = []
        self.is_busy = False
        self.jobs_given = 0
        self.is_expecting = False
        self.formed_at = time.perf_counter()

    def first(self, count: int) -> list[Helper]:
        """Return so many helpers, whose processes need not have started."""
        self.helpers += [Helper() for _ in range(count - len(self.helpers))]
        return self.helpers[:count]


def present_team() -> Team | None:
    """Return the team of the calculation that is running, if any is."""
    return _team.get()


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


def serve(parent: int) -> None:
    """Be a helper: answer each request with pickled results, or with None after an error."""
    end_with(parent)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which ends its helpers
    load_without_collecting()
    team = Team()
    team.is_busy = True  # a helper takes no helpers
    _team.set(team)
    answers, jobs = os.fdopen(os.dup(1), "wb"), {}
    os.dup2(2, 1)  # whatever is printed must not get among the answers
    with suppress(EOFError, OSError, pickle.UnpicklingError):  # once the parent has gone
        while True:
            job, request = pickle.load(sys.stdin.buffer)
            answers.write(pickle.dumps(_answer(jobs, job, request)))
            answers.flush()
    os.kill(os.getpid(), signal.SIGTERM)  # a tidy exit would flush the broken pipe, and complain


def _answer(jobs: dict[int, Any], job: int, request: bytes | range) -> bytes | None:
    """Keep a new job in place of the last, or work out some of its items."""
    from cloudpickle import dumps

    try:
        if isinstance(request, bytes):
            unpacked = pickle.loads(request)  # while the last job still holds its solids
            if job > max(jobs, default=-1):  # an earlier job's request may be overtaken
                jobs.clear()
                jobs[job] = unpacked
            return dumps([])
        function, items = jobs[job]
        return dumps([function(items[index]) for index in request])
    except Exception:  # the parent does these items itself, and so meets the error
        return None


def _started() -> "subprocess.Popen[bytes]":
    """Start a helper. In a process group of its own, it is deaf to Ctrl-C even while it loads."""
    paths = [str(path) for path in sys.path]
    return subprocess.Popen(
        [sys.executable, "-c", _START.format(__name__), str(os.getpid()), *paths],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | _ONE_THREAD,
        process_group=0,
    )
