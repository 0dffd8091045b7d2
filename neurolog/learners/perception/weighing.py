"""Chooses among programs by the exact probabilities that they give the examples."""

import math
from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import NamedTuple

from torch import Tensor

from neurolog.budget import Budget, OutOfTime
from neurolog.candidates.description import LENIENCE, DescriptionLength
from neurolog.grounding.evidence import Evidence
from neurolog.learners.perception.mixture import Mixture
from neurolog.learners.perception.neighbours import neighbours
from neurolog.learners.program import Program
from neurolog.probabilistic.fitting import cross_entropy
from neurolog.problem.problem import Problem

_NOISE_RATES = (1e-4, 0.01, 0.05, 0.15)  # of labels; each program is judged at the one that suits
_ROUNDING = 0.011  # of a soft label
_MOST_PROOFS, _FEWEST_TRIES = 20_000, 20  # in polishing: of examples, and of programs
_PATIENCE = 6  # with soft labels: programs in a row with no neighbour that beats the best


class Weighed(NamedTuple):
    """Of two, the lesser is the better."""

    is_inexact: bool  # whether any probability differs from its label
    bits: float  # those that the program and the labels take, less those of the labels alone
    number: int
    mistakes: int  # examples on the wrong side of a half

    @property
    def is_convincing(self) -> bool:
        return self.bits < 0 or not self.is_inexact


class Scales:
    def __init__(self, problem: Problem, mixture: Mixture) -> None:
        self._problem, self._mixture = problem, mixture
        self._is_soft = any(0 < example.label < 1 for example in problem.examples)
        self._length = DescriptionLength(Evidence.of(problem, Budget()))
        self._weighed: dict[Program, Weighed] = {}

    def __getitem__(self, program: Program) -> Weighed:
        return self._weighed[program]

    @property
    def best(self) -> Program | None:
        return min(self._weighed, key=self.__getitem__, default=None)

    def weigh(self, programs: Sequence[Program], budget: Budget) -> None:
        """As many as there is time for."""
        with suppress(OutOfTime):
            for program in programs:
                if program.clauses and program not in self._weighed:
                    self._weighed[program] = self._weight(program, budget)

    def polish(self, budget: Budget) -> None:
        """Search on from the most promising program, for as long as that pays.

        Plain worlds lose how likely each fact is, so only this can tell apart facts that differ
        in nothing else.
        """
        proposed = self._open()
        most = len(self._weighed) + max(_FEWEST_TRIES, _MOST_PROOFS // len(self._problem.examples))
        expanded: set[Program] = set()
        idle, patience = 0, _PATIENCE if self._is_soft else 1
        while idle < patience and len(self._weighed) < most and not budget.expired:
            before, program = self.best, self._next(expanded)
            if program is None:
                return
            expanded.add(program)
            around = neighbours(program, proposed, self._problem)
            seen = set(map(_unordered, self._weighed))
            fresh = {key: each for each in around if (key := _unordered(each)) not in seen}
            self.weigh(list(fresh.values())[: most - len(self._weighed)], budget)
            idle = idle + 1 if self.best == before else 0

    def _open(self) -> list[Program]:
        """The programs with no helpers, since those of different programs may share a name."""
        targets = self._problem.targets
        return [p for p in self._weighed if all(c.predicate in targets for c in p.clauses)]

    def _next(self, expanded: set[Program]) -> Program | None:
        waiting = [program for program in self._open() if program not in expanded]
        if (best := self.best) is None:
            return None if expanded else Program(())
        if self[best].is_inexact and (self._is_soft or self[best].mistakes):
            return min(waiting, key=self.__getitem__, default=None)
        return best if best in waiting and self._is_soft else None  # which may yet get shorter

    def _weight(self, program: Program, budget: Budget) -> Weighed:
        labels = self._mixture.labels
        found = self._mixture.probabilities(program, budget)
        own = LENIENCE * self._length.program_bits(program.clauses)
        extra = own + self._bits(found) - self._bits(labels.mean().expand_as(labels))
        is_exact = self._is_soft and bool((found - labels).abs().max() < _ROUNDING)
        mistakes = int(((found >= 0.5) != (labels >= 0.5)).sum())
        return Weighed(not is_exact, extra, len(self._weighed), mistakes)

    def _bits(self, found: Tensor) -> float:
        """What the labels take, given these probabilities, up to a constant."""
        labels = self._mixture.labels
        if self._is_soft:  # they are measurements, which say far more than as many tosses would
            variance = float((found - labels).square().mean()) + _ROUNDING**2
            return len(labels) * math.log2(variance) / 2
        noisy = (rate + (1 - 2 * rate) * found for rate in _NOISE_RATES)
        return min(float(cross_entropy(p.log(), labels).sum()) for p in noisy) / math.log(2)


def _unordered(program: Program) -> Hashable:
    return frozenset((clause.head, frozenset(clause.body)) for clause in program.clauses)
