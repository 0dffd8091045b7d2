"""How the program fares on one set of examples, clause by clause."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from neurolog.grounding.arrays import Floats, Mask
from neurolog.learners.learning import Learned
from neurolog.learners.program import Program, Score, verdicts
from neurolog.learners.values import Feature, feature_values
from neurolog.learners.weighted import WeightedProgram
from neurolog.problem.problem import Example, Problem


class Trial(NamedTuple):
    name: str  # "training" or "test"
    problem: Problem
    score: Score
    positive: Mask  # [example]
    proved: Mask  # [example]
    # [example, clause] whether a proof can start with the clause or, for a helper's, needs it
    covers: Mask
    scores: Floats | None  # [example] by the weights, if there are any
    ranker: str  # what gave the scores

    @classmethod
    def of(
        cls,
        name: str,
        learned: Learned,
        weighted: WeightedProgram | None,
        problem: Problem,
        score: Score,
    ) -> "Trial":
        program, ranker = learned.program, "trained model"
        scores = None if learned.outcome.weighted else learned.soft_scores(problem)
        if scores is None and weighted:
            scores, ranker = weighted.scores(problem), "weighted rules"
        positive = np.array([example.positive for example in problem.examples], dtype=bool)
        proved = _proved(program, problem, problem.examples)
        covers = feature_values(list(map(Feature, program.clauses)), program, problem) > 0
        for at, clause in enumerate(program.clauses):
            if clause.predicate not in problem.targets:
                without = replace(program, clauses=program.clauses[:at] + program.clauses[at + 1 :])
                covers[proved, at] = ~_proved(
                    without, problem, [*compress(problem.examples, proved)]
                )
        return cls(name, problem, score, positive, proved, covers, scores, ranker)


def _proved(program: Program, problem: Problem, examples: Sequence[Example]) -> Mask:
    judged = verdicts(program.over(problem.background), problem, examples)
    return np.array([verdict.proved for verdict in judged], dtype=bool)
