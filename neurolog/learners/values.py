"""What a rule contributes to an example before it is weighed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from neurolog.errors import NeurologError
from neurolog.grounding.arrays import Floats
from neurolog.learners.program import Program
from neurolog.logic.clauses import Clause, conjunction
from neurolog.logic.terms import Term, Var
from neurolog.problem.problem import Problem


class Feature(NamedTuple):
    clause: Clause
    amount: Term = 1  # arithmetic on the clause's variables, as its first proof binds them


def feature_values(features: Sequence[Feature], program: Program, problem: Problem) -> Floats:
    """[example, feature]: the amount where the clause proves the example, and otherwise 0."""
    engine = program.over(problem.background)
    values = np.zeros((len(problem.examples), len(features)))
    for column, (clause, amount) in enumerate(features):
        for row, example in enumerate(problem.examples):
            body = (("=", clause.head, example.atom), *clause.body, ("is", value := Var(), amount))
            try:
                answer = next(engine.solve((",", ("=", value, value), conjunction(body))), None)
            except NeurologError:
                continue
            values[row, column] = answer[1][1] if answer else 0
    return values
