"""Gives a learned program its weighted counterpart."""

import numpy as np

from neurolog.learners.learning import Learned
from neurolog.learners.method import Run
from neurolog.learners.values import Feature, feature_values
from neurolog.learners.weighted import WeightedProgram, WeightedRule
from neurolog.logic.clauses import Clause
from neurolog.logic.terms import Var, make_term
from neurolog.soft.logistic import fit_weights


def weigh(learned: Learned, run: Run) -> WeightedProgram:
    """The method's own weighted rules, or else the program's clauses with fitted weights."""
    if learned.outcome.weighted:
        return learned.outcome.weighted
    problem, program = learned.problem, learned.program
    priors = [Clause(make_term(name, [Var() for _ in range(n)])) for name, n in problem.targets]
    own = [clause for clause in program.clauses if clause.predicate in problem.targets]
    features = [Feature(clause) for clause in (*priors, *own)]
    labels = np.array([example.label for example in problem.examples])
    values = feature_values(features, program, problem)
    weights = fit_weights(values, labels, np.ones(len(labels)), np.full(len(features), 0.1))
    return WeightedProgram(tuple(map(WeightedRule, features, weights.tolist())), program)


def confidences(learned: Learned, weighted: WeightedProgram) -> list[float | None]:
    """For each clause of the program, the mean score of the training examples that it proves."""
    features = [Feature(clause) for clause in learned.program.clauses]
    proved = feature_values(features, learned.program, learned.problem) > 0
    scores = weighted.scores(learned.problem)
    return [float(scores[rows].mean()) if rows.any() else None for rows in proved.T]
