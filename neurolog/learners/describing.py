"""Short descriptions of examples, to weigh beside a program. No label is looked at."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from neurolog.budget import Budget, OutOfTime
from neurolog.candidates.literals import signature, within_limits
from neurolog.candidates.paths import Paths
from neurolog.grounding.arrays import Floats
from neurolog.grounding.evidence import Evidence
from neurolog.learners.program import Program
from neurolog.learners.values import Feature, Valuer
from neurolog.logic.clauses import Clause
from neurolog.logic.terms import Term, Var, arguments, indicator
from neurolog.problem.modes import called
from neurolog.problem.problem import Problem

_MOST_DESCRIBED = 500  # examples on which paths are explored
_MOST_FEATURES = 600


def descriptions(head: Term, problem: Problem, budget: Budget) -> list[tuple[Feature, Floats]]:
    """Features with their values, without those that repeat an earlier one or never vary."""
    valuer = Valuer(Program(()), problem, budget)
    found: dict[bytes, tuple[Feature, Floats]] = {}
    with suppress(OutOfTime):
        for feature in islice(_candidates(head, problem, budget), 4 * _MOST_FEATURES):
            column = valuer.values(feature)
            if (spread := np.ptp(column)) > 0:
                shape = ((column - column.min()) / spread).astype(np.float32)
                found.setdefault(abs(shape - shape[0]).round(5).tobytes(), (feature, column))
            if len(found) == _MOST_FEATURES:
                break
    return list(found.values())


def _candidates(head: Term, problem: Problem, budget: Budget) -> Iterator[Feature]:
    bias, target = problem.bias, indicator(head)
    evidence = Evidence.of(replace(problem, examples=problem.examples[:_MOST_DESCRIBED]), budget)
    places = zip(arguments(head), signature(target, bias).places, strict=True)
    typed = {part: place.type for part, place in places if type(part) is Var}
    # Only tables of facts: a rule may be slow, or have no end of answers.
    modes = [
        mode
        for mode in bias.bodies[target]
        if called(mode) not in problem.targets and problem.background.facts(called(mode))
    ]
    paths = Paths(head, typed, evidence.goals[~evidence.sampled], modes, evidence.relations)
    negation = problem.settings.get("negation") is not False
    for body, number, counted in paths.descriptions(negation=negation, thresholds=bias.thresholds):
        if within_limits(clause := Clause(head, body), (), bias):
            yield Feature(clause, number or 1)
            if counted:
                yield Feature.counting(clause)
