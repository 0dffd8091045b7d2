"""How much a query may spend, and the meter that holds it to that."""

import mmap
import sys
import time
from typing import NamedTuple

from neurolog.budget import Budget
from neurolog.engine.errors import LimitExceeded, resource_error

FIRST_SLICE = 64
_LONGEST_SLICE = 4096
_SLICE_SECONDS = 0.01


class Limits(NamedTuple):
    """An inference is one step of the machine: a call, a return into a clause, or a retry."""

    inferences: int | None = None
    seconds: float | None = None
    memory: int | None = 1500 * 2**20  # bytes by which the process may grow


DEFAULT_LIMITS = Limits()


def resident_bytes() -> int:
    """The size of the process, or 0 where the system does not tell."""
    try:
        with open("/proc/self/statm", "rb", buffering=0) as status:
            return int(status.read(100).split()[1]) * mmap.PAGESIZE
    except OSError:
        if sys.platform == "win32":
            return 0
        import resource

        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak if sys.platform == "darwin" else peak * 1024


class Meter:
    """Hands out steps in slices, which are short when the steps are slow."""

    def __init__(self, limits: Limits, budget: Budget) -> None:
        self._limits = limits
        self._budget = budget
        self._slice = FIRST_SLICE
        self._seconds = 0.0
        self._last_reading = time.monotonic()
        self.due = self._last_reading + _SLICE_SECONDS  # the time of the next check
        self._next_weighing = _SLICE_SECONDS
        self._initial_bytes: int | None = None

    def resume(self) -> None:
        """Do not charge the query for the time that its caller spent between answers."""
        self._last_reading = time.monotonic()

    def pause(self) -> float:
        elapsed = time.monotonic() - self._last_reading
        self._seconds += elapsed
        self._last_reading += elapsed
        return elapsed

    def check(self) -> float:
        """Raise if time or memory has run out. Returns the seconds since the last reading."""
        self._budget.check()
        _, seconds, memory = self._limits
        elapsed = self.pause()
        self.due = self._last_reading + _SLICE_SECONDS
        if seconds is not None and self._seconds > seconds:
            raise LimitExceeded(f"the goal ran past its time limit of {seconds:g} s")
        if memory is not None and self._seconds > self._next_weighing:
            self._weigh(memory)
        return elapsed

    def next_slice(self, steps_taken: int) -> int:
        inferences = self._limits.inferences
        if inferences is not None and steps_taken >= inferences:
            raise LimitExceeded(f"the goal ran past its limit of {inferences:,} inferences")
        slow = self.check() > _SLICE_SECONDS
        self._slice = max(1, self._slice // 8) if slow else min(_LONGEST_SLICE, self._slice * 2)
        return self._slice if inferences is None else min(self._slice, inferences - steps_taken)

    def _weigh(self, allowed: int) -> None:
        self._next_weighing = self._seconds + _SLICE_SECONDS
        size = resident_bytes()
        if self._initial_bytes is None:
            self._initial_bytes = size
        elif size - self._initial_bytes > allowed:
            raise resource_error("memory")
