"""Chooses among programs by the exact probabilities that they give the examples."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import torch

from neurolog.budget import Budget, OutOfTime
from neurolog.candidates.description import LENIENCE, DescriptionLength
from neurolog.grounding.evidence import Evidence
from neurolog.learners.perception.mixture import Mixture
from neurolog.learners.program import Program
from neurolog.probabilistic.fitting import cross_entropy
from neurolog.problem.problem import Problem

_NOISE_RATES = (1e-4, 0.01, 0.05, 0.15)  # of labels; each program is judged at the one that suits
_ROUNDING = 0.011  # of a soft label


class Weighed(NamedTuple):
    """Of two, the lesser is the better."""

    is_inexact: bool  # whether any probability differs from its label
    bits: float  # those that the program and the labels take, less those of the labels alone
    number: int

    @property
    def is_convincing(self) -> bool:
        return self.bits < 0 or not self.is_inexact


class Scales:
    def __init__(self, problem: Problem, mixture: Mixture) -> None:
        self._problem, self._mixture = problem, mixture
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
        """Add or drop a clause of the best program for as long as that pays."""
        pool = [p for p in self._weighed if _defines_only_targets(p, self._problem)]
        best = None
        while best != self.best and (best := self.best) and self[best].is_inexact:
            self.weigh(list(_neighbours(best, pool)), budget)

    def _weight(self, program: Program, budget: Budget) -> Weighed:
        labels = self._mixture.labels
        found = self._mixture.probabilities([program], budget)[:, 0]

        def bits(probabilities: torch.Tensor) -> float:
            noisy = (rate + (1 - 2 * rate) * probabilities for rate in _NOISE_RATES)
            return min(float(cross_entropy(p.log(), labels).sum()) for p in noisy) / math.log(2)

        is_soft = bool(((labels > 0) & (labels < 1)).any())
        is_exact = is_soft and bool((found - labels).abs().max() < _ROUNDING)
        own = LENIENCE * self._length.program_bits(program.clauses)
        extra = own + bits(found) - bits(labels.mean().expand_as(labels))
        return Weighed(not is_exact, extra, len(self._weighed))


def _defines_only_targets(program: Program, problem: Problem) -> bool:
    """Helpers of different programs may share a name."""
    return all(clause.predicate in problem.targets for clause in program.clauses)


def _neighbours(program: Program, pool: Sequence[Program]) -> Iterator[Program]:
    clauses = program.clauses
    if program in pool:
        for dropped in clauses:
            yield replace(program, clauses=tuple(kept for kept in clauses if kept != dropped))
    for other in pool:
        tabled = tuple(dict.fromkeys(program.tabled + other.tabled))
        redefined = tuple(dict.fromkeys(program.redefined + other.redefined))
        for added in other.clauses:
            if added not in clauses:
                yield Program((*clauses, added), tabled, redefined)
