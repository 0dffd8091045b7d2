"""Ctrl-C, for work that has a result to show however soon it ends."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager

from neurolog.budget import Budget


@contextmanager
def stop_on_interrupt(budget: Budget) -> Iterator[None]:
    """The first Ctrl-C ends the budget, and so the work. A second one quits."""
    previous = signal.getsignal(signal.SIGINT)

    def stop(*_: object) -> None:
        budget.stop()
        signal.signal(signal.SIGINT, previous)

    if not budget.expired:
        signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
