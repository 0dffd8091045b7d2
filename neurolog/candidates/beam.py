"""Clause generation by beam search over refinements (Shindo et al. 2021, Algorithm 1)."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, zip_longest

import numpy as np

from neurolog.budget import Budget, OutOfTime
from neurolog.candidates.description import DescriptionLength
from neurolog.candidates.refinement import Language, refine
from neurolog.grounding.arrays import TooLarge
from neurolog.grounding.crisp import predictions
from neurolog.grounding.evidence import Evidence
from neurolog.logic.clauses import Clause
from neurolog.logic.terms import Var, make_term

_PARTNERS = 4  # recursive clauses that a new base clause is tried with


def most_general_clauses(evidence: Evidence) -> list[Clause]:
    heads = (make_term(name, [Var() for _ in range(n)]) for name, n in evidence.problem.targets)
    return [Clause(head).canonical() for head in heads]


def beam_search(
    language: Language, evidence: Evidence, size: int, steps: int, budget: Budget
) -> list[Clause]:
    """Every clause that was in the beam, from the most general on."""
    found = beam = most_general_clauses(evidence)
    judge = _Judge(evidence, budget)
    with suppress(OutOfTime):
        for step in range(1, steps):
            budget.report(f"refining clauses, step {step} of {steps - 1}")
            refined = dict.fromkeys(
                new for clause in beam for new in refine(clause, language, budget)
            )
            beam = judge.best([clause for clause in refined if clause not in found], found, size)
            found = found + beam
    return found


class _Judge:
    """Scores a clause in two ways, and fills the beam from the two rankings in turn.

    The paper's score is the number of positives that the clause entails with the background.
    That finds general clauses to refine further. But a recursive clause entails little alone, so
    the other score is the accuracy of the best program of two clauses that it is part of.
    """

    def __init__(self, evidence: Evidence, budget: Budget) -> None:
        self._evidence = evidence
        self._budget = budget
        self._length = DescriptionLength(evidence)
        self._entailed: dict[Clause, float] = {}
        self._worth: dict[Clause, float] = {}

    def best(self, clauses: list[Clause], earlier: list[Clause], size: int) -> list[Clause]:
        steps = [clause for clause in clauses if self._is_recursive(clause)]
        bases = [clause for clause in clauses if not self._is_recursive(clause)]
        old_steps = [clause for clause in earlier if self._is_recursive(clause)]
        old_bases = [clause for clause in earlier if not self._is_recursive(clause)]
        for step in (None, *self._ranked(old_steps, self._worth)[:_PARTNERS]):
            self._try(step, bases)
        partners = old_bases + self._ranked(bases, self._worth)[:size]
        for step in steps:
            self._try(step, partners)
        for step in self._ranked(steps, self._worth)[:_PARTNERS]:
            self._try(step, bases)
        rankings = (self._ranked(clauses, self._worth), self._ranked(clauses, self._entailed))
        in_turn = dict.fromkeys(chain.from_iterable(zip_longest(*rankings)))
        return [clause for clause in in_turn if clause][:size]

    def _is_recursive(self, clause: Clause) -> bool:
        return any(call in self._evidence.problem.targets for call in clause.calls())

    def _ranked(self, clauses: Sequence[Clause], scores: dict[Clause, float]) -> list[Clause]:
        useful = (clause for clause in clauses if clause in scores)
        return sorted(useful, key=lambda c: (-round(scores[c], 9), self._length.clause_bits(c)))

    def _try(self, step: Clause | None, bases: list[Clause]) -> None:
        """Score the step, if any, alone and with each base."""
        evidence, count = self._evidence, len(bases)
        most_atoms = 2_000 + 2 * int(evidence.sizes.sum())
        try:
            ground = evidence.ground(
                [*bases, *filter(None, [step])], self._budget, max_atoms=most_atoms
            )
        except TooLarge:
            return
        each_base = np.eye(count + 1, count, dtype=bool)  # the last row has none
        subsets = np.block(
            [[each_base, np.full((count + 1, 1), used)] for used in (False, True)]
        )  # [without and with the step, clause]
        proved = predictions(ground, subsets)
        positives = proved[evidence.positive].sum(axis=0).reshape(2, -1)
        negatives = proved[~evidence.positive].sum(axis=0).reshape(2, -1)
        worth = positives / max(1, self._length.positives) - negatives / max(
            1, self._length.negatives
        )
        # Credit goes only to a clause without which the pair would prove fewer positives.
        step_helps, base_helps = positives[1] > positives[0], positives[1] > positives[1, -1]
        for at in np.flatnonzero(base_helps & (step_helps | (step is None))).tolist():
            self._credit(bases[at], worth[1, at])
            if step is None:
                self._entailed[bases[at]] = positives[1, at]
        if step and step_helps.any():
            self._credit(step, worth[1, step_helps].max())
            self._entailed[step] = positives[1, -1]

    def _credit(self, clause: Clause, worth: float) -> None:
        self._worth[clause] = max(float(worth), self._worth.get(clause, -1.0))
