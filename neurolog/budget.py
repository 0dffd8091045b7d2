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
        self._whole = self

    @property
    def remaining(self) -> float:
        return max(0.0, min(self.deadline, self._whole.deadline) - time.monotonic())

    @property
    def expired(self) -> bool:
        return self.remaining == 0

    def stop(self) -> None:
        """End the run early, as if its time were up."""
        self._whole.deadline = -math.inf

    def check(self) -> None:
        if self.expired:
            raise OutOfTime

    def share(self, fraction: float) -> "Budget":
        """A budget for one stage, which leaves the rest of the time to later ones."""
        part = Budget(self.remaining * fraction, self._on_progress)
        part._whole = self._whole
        return part

    def report(self, activity: str) -> None:
        if self._on_progress:
            self._on_progress(activity)
