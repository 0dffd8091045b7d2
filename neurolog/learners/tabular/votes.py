"""Weighs all the proposed rules together, with thresholds that stay soft."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from neurolog.budget import Budget
from neurolog.grounding.arrays import Floats
from neurolog.learners.tabular.attributes import Condition, Rule, Sample
from neurolog.soft.logistic import fit_weights

_SOFTNESS = 1.8  # over the root of the rows, the share of them in which a threshold is unsure
_RIDGE = 0.3
_TOLL = 0.2  # drops the rules that would hardly count
_DIGITS = 3


class Vote(NamedTuple):
    rule: Rule
    widths: tuple[float, ...]  # for each condition, how gradually it comes true; 0 for at once
    weight: float = 1.0

    def strength(self, values: Floats) -> Floats:
        strength = np.ones(len(values))
        for condition, width in zip(self.rule.conditions, self.widths, strict=True):
            if width:
                excess = (values[:, condition.attribute] - condition.threshold) / width
                strength *= np.nan_to_num((1 + np.tanh(excess if condition.above else -excess)) / 2)
            else:
                strength *= condition.holds(values)
        return strength


def log_odds(votes: Sequence[Vote], values: Floats, classes: int) -> Floats:
    """[row, class], each against the rest."""
    odds = np.zeros((len(values), classes))
    for vote in votes:
        odds[:, vote.rule.label] += vote.weight * vote.strength(values)
    return odds


def weigh_rules(
    soft: Sequence[Rule], crisp: Sequence[Rule], sample: Sample, budget: Budget
) -> list[Vote]:
    """Once time is up, a class gets only its few crisp rules."""
    options = [Vote(Rule(label, ()), ()) for label in range(sample.classes)]
    options += [Vote(rule, (0.0,) * len(rule.conditions)) for rule in crisp]
    votes = []
    for label in range(sample.classes):
        rules = () if budget.expired else (rule for rule in soft if rule.label == label)
        softened = (Vote(rule, tuple(_width(c, sample) for c in rule.conditions)) for rule in rules)
        own = [vote for vote in dict.fromkeys([*options, *softened]) if vote.rule.label == label]
        strengths = np.stack([vote.strength(sample.values) for vote in own], axis=1)
        priced = np.minimum(np.arange(len(own), dtype=np.float64), 1)  # the first is the bias
        truths = (sample.labels == label).astype(np.float64)
        weights = fit_weights(
            strengths, truths, np.ones(len(truths)), _RIDGE * priced + 0.01, tolls=_TOLL * priced
        )
        weighed = (vote._replace(weight=_short(w)) for vote, w in zip(own, weights, strict=True))
        votes += sorted(weighed, key=lambda vote: (bool(vote.widths), -abs(vote.weight)))
    return [vote for vote in votes if vote.weight]


def _width(condition: Condition, sample: Sample) -> float:
    if not sample.attributes[condition.attribute].numeric:
        return 0.0
    own = sample.values[:, condition.attribute]
    own = np.sort(own[~np.isnan(own)])
    at, reach = int(own.searchsorted(condition.threshold)), _SOFTNESS * math.sqrt(len(own))
    first, last = max(0, round(at - reach)), min(len(own) - 1, round(at + reach))
    if last <= first:
        return 0.0
    return _short((own[last] / 2 - own[first] / 2) * min(1.5, 2 * reach / (last - first)))


def _short(number: float) -> float:
    return float(f"{number:.{_DIGITS}g}")
