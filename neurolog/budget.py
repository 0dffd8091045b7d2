"""The time that a run may take, and how it reports progress meanwhile."""

import math
import time
from collections.abc import Callable


class OutOfTime(Exception):
    """Unwinds a stage whose time is up. Learners catch it and keep their best program."""


class Budget:
    def __init__(
        self, seconds: float = math.inf, on_progress: Callable[[str], None] | None = None
    ) -> None:
        self.deadline = time.monotonic() + seconds
        self._on_progress = on_progress

    @property
    def remaining(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    @property
    def expired(self) -> bool:
        return time.monotonic() >= self.deadline

    def check(self) -> None:
        if self.expired:
            raise OutOfTime

    def share(self, fraction: float) -> "Budget":
        """A budget for one stage, which leaves the rest of the time to later ones."""
        return Budget(self.remaining * fraction, self._on_progress)

    def report(self, activity: str) -> None:
        if self._on_progress:
            self._on_progress(activity)
