"""How hard a search tries, counted in work and not in time, so that its result repeats."""

from typing import NamedTuple

from neurolog.budget import Budget


class Effort(NamedTuple):
    examples: int  # the most that the search looks at
    rows: int  # in one table of bindings
    columns: int  # determined values of one type in a frame
    constants: int  # the same for values that depend on nothing, unless a mode needs them
    unconnected: int  # answers of a literal that shares no variable with its clause
    cells: int  # rows times choices of arguments, for one tuple of types
    branches: int  # literals with many answers that are tried after one rule
    frame_width: int  # of the beam over frames
    test_width: int  # of the beam over the tests within a frame
    patience: int  # steps of the beam over frames that may pass with no better clause
    clause_work: float  # for finding one clause
    work: float  # for a whole program


QUICK = Effort(500, 12_000, 12, 0, 0, 60_000, 8, 1, 3, 1, 0.15, 1.0)
WIDE = Effort(3_000, 60_000, 24, 12, 10, 400_000, 24, 3, 5, 2, 1.5, 6.0)


class Meter:
    """Adds up estimates of work. The unit is about a second on one core."""

    def __init__(self, budget: Budget) -> None:
        self.spent = 0.0
        self._budget = budget

    def charge(self, microseconds: float) -> None:
        self.spent += microseconds / 1e6

    def check(self) -> None:
        self._budget.check()
