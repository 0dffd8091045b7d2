"""Progol's view of a whole program: what it proves, its loss, and which clauses it can spare."""

from collections.abc import Callable, Sequence
from itertools import compress

import numpy as np

from neurolog.budget import Budget
from neurolog.candidates.description import DescriptionLength, Scored
from neurolog.grounding.arrays import Mask, TooLarge
from neurolog.grounding.crisp import predictions
from neurolog.grounding.evidence import Evidence
from neurolog.grounding.program import GroundProgram
from neurolog.logic.clauses import Clause

_RECURSION_DEPTH = 200
_MAX_SUBGOALS = 20_000


def proved_by(theory: Sequence[Clause], evidence: Evidence, budget: Budget) -> Mask:
    """The examples that the theory proves, and none if its recursion runs away."""
    try:
        ground = _ground(theory, evidence, budget)
    except TooLarge:
        return np.zeros(len(evidence.goals), dtype=bool)
    return predictions(ground, np.ones((1, len(theory)), dtype=bool))[:, 0]


def loss(scored: Scored) -> int:
    """Literals, less positives proved, plus negatives proved; counted from the perfect fit."""
    return sum(clause.size for clause in scored.clauses) + scored.mistakes


def choose(length: DescriptionLength, theories: Sequence[Scored]) -> Scored:
    """An exact theory that is not far too long, or else the one of least loss."""
    shortest = length.best(theories)
    return min(theories, key=loss) if shortest.mistakes else shortest


def reduced(theory: Sequence[Clause], evidence: Evidence, budget: Budget) -> Scored:
    """Drop redundant clauses and, unless the theory is exact, all that add to its loss."""
    length, ground = DescriptionLength(evidence), _ground(theory, evidence, budget)

    def descend(rank: Callable[[Scored], tuple[float, ...]]) -> Scored:
        kept = np.ones(len(theory), dtype=bool)
        while True:
            subsets = np.vstack([kept, kept & ~np.eye(len(theory), dtype=bool)[kept]])
            outcomes = zip(subsets, predictions(ground, subsets).T, strict=True)
            scores = [length.score([*compress(theory, some)], proved) for some, proved in outcomes]
            if (best := min(scores, key=rank)) is scores[0]:
                return best
            kept = subsets[scores.index(best)]

    fitting = descend(lambda scored: (scored.mistakes, scored.error_bits, scored.program_bits))
    return choose(length, [fitting, descend(lambda scored: (loss(scored),))])


def _ground(theory: Sequence[Clause], evidence: Evidence, budget: Budget) -> GroundProgram:
    atoms = len(evidence.goals) + _MAX_SUBGOALS
    return evidence.ground(theory, budget, depth=_RECURSION_DEPTH, max_atoms=atoms)
