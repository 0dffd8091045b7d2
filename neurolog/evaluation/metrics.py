"""How well scores rank and classify examples. Tied scores are treated as one threshold."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from neurolog.grounding.arrays import Floats, Mask
from neurolog.learners.program import Score
from neurolog.problem.cases import rival_groups
from neurolog.problem.problem import Example, Problem


class Curve(NamedTuple):
    """A point for each distinct score, from the highest down."""

    thresholds: Floats
    precision: Floats
    recall: Floats
    fallout: Floats  # the share of the negatives that reach the threshold


class Metrics(NamedTuple):
    accuracy: float
    aupr: float | None  # None without both labels
    auroc: float | None  # None without both labels

    @classmethod
    def of(cls, examples: Sequence[Example], scores: Floats) -> "Metrics":
        positive = np.array([example.positive for example in examples], dtype=bool)
        return cls(
            accuracy(examples, scores), average_precision(positive, scores), auroc(positive, scores)
        )


def curve(positive: Mask, scores: Floats) -> Curve:
    negated, ranks = np.unique(-scores, return_inverse=True)
    hits, alarms = (
        np.bincount(ranks[side], minlength=len(negated)).cumsum() for side in (positive, ~positive)
    )
    return Curve(
        -negated, hits / (hits + alarms), hits / max(1, hits[-1]), alarms / max(1, alarms[-1])
    )


def average_precision(positive: Mask, scores: Floats) -> float | None:
    """The area under the precision-recall curve, by steps: trapezoids would flatter it."""
    if positive.all() or not positive.any():
        return None
    points = curve(positive, scores)
    return min(1.0, float(np.diff(points.recall, prepend=0) @ points.precision))


def auroc(positive: Mask, scores: Floats) -> float | None:
    if positive.all() or not positive.any():
        return None
    points = curve(positive, scores)
    return float(np.trapezoid(np.append(0, points.recall), np.append(0, points.fallout)))


def accuracy(examples: Sequence[Example], scores: Floats) -> float:
    """The share of examples on the right side of one half.

    Where the examples are cases with rival classes, it is the share of cases whose true class
    scores best. A tie between k classes counts as 1/k, which is what a guess would earn.
    """
    positive = np.array([example.positive for example in examples], dtype=bool)
    groups = rival_groups(examples)
    if groups is None:
        return float(((scores >= 0.5) == positive).mean())
    winners = (positive[rows][scores[rows] == scores[rows].max()] for rows in groups)
    return float(np.mean([best.mean() for best in winners]))


def crisp_accuracy(score: Score, problem: Problem) -> float:
    """On the footing of `accuracy`: a case is right if its true class is the only one proved."""
    groups = rival_groups(problem.examples)
    if groups is None or score.total == len(groups):  # a table's rows are counted already
        return score.accuracy
    wrong = {id(verdict.example) for verdict in score.mistakes}
    return float(np.mean([all(id(problem.examples[at]) not in wrong for at in g) for g in groups]))


def answers(score: Score, problem: Problem) -> Floats:
    """1 for each example that the program proves, and otherwise 0.

    A table is scored by rows, so there a wrong row counts as having no class.
    """
    if problem.table:
        wrong_rows = {verdict.example.atom[1] for verdict in score.mistakes}
        proved = [e.positive and e.atom[1] not in wrong_rows for e in problem.examples]
    else:
        wrong = {id(verdict.example): verdict.proved for verdict in score.mistakes}
        proved = [wrong.get(id(example), example.positive) for example in problem.examples]
    return np.array(proved, dtype=float)
