"""One job's items, shared by this process and its helpers. Whichever is free takes the next."""

import threading
import time
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from .helpers import Helper, Team
from .parcels import parcel_of

# All in seconds.
_TRIAL = 0.1  # for which a calculation runs before its length is guessed
_WORTH_HELP = 1.5  # of work for each helper, which takes about a second to start
_CHUNK = 0.2  # of work that a helper takes at once
_PATIENCE = 1.0  # beyond the longest item, for a helper's first results
_PAUSE = 0.05


def shared(
    function: Callable[[Any], Any], items: Sequence[Any], team: Team, cores: int
) -> Generator[tuple[int, Any], None, None]:
    """Yield each item's index and result, as they come. Helpers join once the work proves long."""
    job = _Job(len(items), team, cores)
    # It is pickled now, since the first item would fill the ship's caches under a thread's hands.
    parcel = parcel_of((function, items))
    team.is_busy = True
    try:
        for rank, helper in enumerate(team.first(min(cores, len(items)) - 1), 1):
            threading.Thread(target=job.feed, args=(helper, rank, parcel), daemon=True).start()
        yield from job.work(lambda index: function(items[index]))
    finally:
        job.is_over.set()
        team.is_busy = False


class _Job:
    """This process works in `work`, and a thread for each helper keeps it busy in `feed`."""

    def __init__(self, count: int, team: Team, cores: int) -> None:
        team.jobs_given += 1
        self.is_over = threading.Event()
        self._number, self._count, self._team, self._cores = team.jobs_given, count, team, cores
        self._begun_at = time.perf_counter()
        self._taken, self._lock = 0, threading.Lock()
        self._first_chunks: list[range] = []  # those of helpers that had never worked
        # A chunk comes back without results if its helper failed.
        self._returned: SimpleQueue[tuple[range, list[Any] | None]] = SimpleQueue()

    def work(self, result_of: Callable[[int], Any]) -> Generator[tuple[int, Any], None, None]:
        """Yield every index once, with its result from here or from a helper."""
        missing, longest = set(range(self._count)), 0.0
        while missing:
            chunk, results = self._next_chunk(patience=_PATIENCE + longest)
            for place, index in enumerate(chunk):
                if index in missing:
                    start = time.perf_counter()
                    # What a helper failed at is done again, so that its error is raised here.
                    result = result_of(index) if results is None else results[place]
                    longest = max(longest, time.perf_counter() - start)
                    missing.remove(index)
                    yield index, result

    def feed(self, helper: Helper, rank: int, parcel: bytes) -> None:
        """Give a helper one chunk after another, from when it is worth starting."""
        while not (helper.is_started or self._is_worth(rank)):
            if self.is_over.wait(_PAUSE):
                return
        chunk, size = range(0), 1
        try:
            helper.load(self._number, parcel)
            while not self.is_over.is_set() and (chunk := self._take(size)):
                if not helper.has_worked:
                    self._first_chunks.append(chunk)
                start = time.perf_counter()
                self._returned.put((chunk, helper.run(self._number, chunk)))
                pace = len(chunk) / (time.perf_counter() - start)
                size = min(1 + int(_CHUNK * pace), 4 * size)
        except Exception:  # `work` takes the chunk over, and meets any real error itself
            self._returned.put((chunk, None))

    def _next_chunk(self, patience: float) -> tuple[range, list[Any] | None]:
        """Return a chunk that has come back or else one to do here, and wait if there is none."""
        if self._returned.empty() and (chunk := self._take(1)):
            return chunk, None
        deadline = time.perf_counter() + patience
        while True:
            with suppress(Empty):  # a wait without end would be deaf to Ctrl-C under Windows
                return self._returned.get(timeout=_PAUSE)
            if self._first_chunks and time.perf_counter() > deadline:
                return self._first_chunks.pop(), None  # that helper may still be compiling

    def _take(self, most: int) -> range:
        """Take the next items. Chunks shrink towards the end, so that all finish together."""
        with self._lock:
            first = self._taken
            fair_share = 1 + (self._count - first) // (4 * self._cores)
            self._taken = min(first + min(most, fair_share), self._count)
            return range(first, self._taken)

    def _is_worth(self, helpers: int) -> bool:
        """Tell whether the calculation, with what is left of this job, merits so many helpers."""
        now, left = time.perf_counter(), self._count - self._taken
        spent = now - self._team.formed_at
        ahead = (now - self._begun_at) / max(self._taken, 1) * left
        return left >= helpers and spent > _TRIAL and spent + ahead > _WORTH_HELP * helpers
