"""Chooses a program from grounded candidates: extraction from weights, and polish."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import TypeAlias

import numpy as np

from neurolog.budget import Budget
from neurolog.candidates.description import DescriptionLength, Scored
from neurolog.grounding.arrays import Floats
from neurolog.grounding.crisp import predictions
from neurolog.grounding.evidence import Evidence
from neurolog.grounding.program import GroundProgram
from neurolog.logic.clauses import Clause

Subset: TypeAlias = frozenset[int]

_CUTOFFS = (0.9, 0.7, 0.5, 0.3, 0.1)
_MAX_CELLS = 50_000_000  # examples times programs, scored in one batch


class Pool:
    """Candidate clauses and their ground program, on which any subset is scored exactly."""

    def __init__(
        self,
        clauses: Sequence[Clause],
        ground: GroundProgram,
        evidence: Evidence,
        max_clauses: int | None = None,
    ) -> None:
        self.clauses = clauses
        self.ground = ground
        self.evidence = evidence
        self.length = DescriptionLength(evidence)
        self.costs = [self.length.clause_bits(clause) for clause in clauses]
        limits = (max_clauses, evidence.problem.bias.max_clauses, len(clauses))
        self._max_clauses = min(limit for limit in limits if limit is not None)
        self._scores: dict[Subset, Scored] = {}

    def subset(self, clauses: Iterable[Clause]) -> Subset:
        return frozenset(map(self.clauses.index, clauses))

    def best(self, subsets: Iterable[Subset]) -> Scored:
        """The best of these programs; the empty one only if no other proves anything of use."""
        allowed = [subset for subset in dict.fromkeys(subsets) if len(subset) <= self._max_clauses]
        self._score([frozenset(), *allowed])
        nothing = self._scores[frozenset()]
        scores = [self._scores[subset] for subset in allowed]
        useful = [scored for scored in scores if scored.error_bits < nothing.error_bits]
        return self.length.best(useful) if useful else nothing

    def extract(self, openings: Floats) -> Scored:
        """The best program that some restart's gates, [clause, restart], round to."""
        ranked = np.argsort(-openings.T, axis=1, kind="stable")[:, : self._max_clauses]
        return self.best(
            frozenset(order[gates[order] > cutoff].tolist())
            for order, gates in zip(ranked, openings.T, strict=True)
            for cutoff in _CUTOFFS
        )

    def polish(self, start: Scored, budget: Budget) -> Scored:
        """Add, drop and swap clauses for as long as that improves the program."""
        visited = [start]
        while not budget.expired:
            here = self.subset(visited[-1].clauses)
            better = self.best([here, *self._neighbours(here)])
            if better in visited:
                break
            visited.append(better)
        return self.best(self.subset(scored.clauses) for scored in visited)

    def _neighbours(self, subset: Subset) -> list[Subset]:
        inside = sorted(subset)
        dropped = [subset, *(subset - {clause} for clause in inside)]
        if len(inside) <= 6:
            dropped += [subset - set(pair) for pair in combinations(inside, 2)]
        outside = [clause for clause in range(len(self.clauses)) if clause not in subset]
        return dropped + [rest | {clause} for rest in dropped for clause in outside]

    def _score(self, subsets: Sequence[Subset]) -> None:
        new = [subset for subset in dict.fromkeys(subsets) if subset not in self._scores]
        size = max(64, _MAX_CELLS // len(self.ground.goals))
        for batch in (new[start : start + size] for start in range(0, len(new), size)):
            chosen = np.zeros((len(batch), len(self.clauses)), dtype=bool)
            for row, subset in enumerate(batch):
                chosen[row, list(subset)] = True
            proved = predictions(self.ground, chosen)  # [example, subset]
            wrong = (proved != self.evidence.positive[:, None])[~self.evidence.sampled].sum(axis=0)
            errors = self.length.errors_of(proved)
            for subset, error_bits, mistakes in zip(batch, errors, wrong, strict=True):
                members = sorted(subset)
                self._scores[subset] = Scored(
                    tuple(self.clauses[at] for at in members),
                    sum(self.costs[at] for at in members),
                    float(error_bits),
                    int(mistakes),
                )
