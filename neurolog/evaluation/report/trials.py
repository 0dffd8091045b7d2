"""How the program fares on one set of examples, clause by clause."""

from contextlib import suppress
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from neurolog.budget import Budget, OutOfTime
from neurolog.evaluation.metrics import answers
from neurolog.grounding.arrays import Floats, Mask
from neurolog.learners.learning import Learned
from neurolog.learners.program import Program, Score, held_to
from neurolog.learners.values import Feature, feature_values
from neurolog.learners.weighted import WeightedProgram
from neurolog.problem.problem import Problem


class Trial(NamedTuple):
    """What time did not allow is None."""

    name: str  # "training" or "test"
    problem: Problem
    score: Score
    positive: Mask  # [example]
    proved: Mask | None  # [example]
    # [example, clause] whether a proof can start with the clause or, for a helper's, needs it
    covers: Mask | None
    scores: Floats | None  # [example] by the weights, if there are any
    ranker: str  # what gave the scores

    @classmethod
    def of(
        cls,
        name: str,
        learned: Learned,
        weighted: WeightedProgram | None,
        tested: tuple[Problem, Score],
        budget: Budget,
    ) -> "Trial":
        (problem, score), program = tested, learned.program
        timed = held_to(problem, budget)
        proved, covers, scores, ranker = None, None, None, "trained model"
        with suppress(OutOfTime):
            if problem.table or score.unchecked:
                proved = _proved(program, timed)
            else:
                proved = answers(score, problem) > 0
            if (scores := learned.soft_scores(timed)) is None and weighted:
                scores, ranker = weighted.scores(timed), "weighted rules"
            covers = _covers(program, timed, proved)
        positive = np.array([example.positive for example in problem.examples], dtype=bool)
        return cls(name, problem, score, positive, proved, covers, scores, ranker)


def _covers(program: Program, problem: Problem, proved: Mask) -> Mask:
    covers = feature_values(list(map(Feature, program.clauses)), program, problem) > 0
    provable = replace(problem, examples=tuple(compress(problem.examples, proved)))
    for at, clause in enumerate(program.clauses):
        if clause.predicate not in problem.targets:
            without = replace(program, clauses=program.clauses[:at] + program.clauses[at + 1 :])
            covers[proved, at] = ~_proved(without, provable)
    return covers


def _proved(program: Program, problem: Problem) -> Mask:
    budget = problem.background.budget
    budget.check()
    judged = budget.checking(program.verdicts(problem))
    return np.array([verdict.proved for verdict in judged], dtype=bool)
