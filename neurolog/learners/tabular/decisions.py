"""Chooses a short decision list from the proposed rules, and polishes it by local search."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from neurolog.budget import Budget
from neurolog.grounding.arrays import Floats, Ids, Mask
from neurolog.learners.tabular.attributes import Condition, Rule, Sample, roundest
from neurolog.problem.bias import Bias

_PRICES = (1.0, 2.0, 4.0, 8.0, 32.0)  # bits for a mistake, each of which gives a longer list
_DISCOUNT = 0.7  # on a list's bits, since many lists of one length decide alike
_FEW_ROWS = 24  # cannot pay for any rule, so that an exact fit stands
_MOST_DEFAULTS = 3
_MOST_FRESH_STARTS = 5
_MOST_RULES = 200
_MOST_CANDIDATES = 3_000


class DecisionList(NamedTuple):
    """The first rule that fires gives the class."""

    rules: tuple[Rule, ...]
    default: int

    def predict(self, values: Floats) -> Ids:
        labels = np.full(len(values), self.default)
        for rule in reversed(self.rules):
            labels[rule.fires(values)] = rule.label
        return labels

    def spliced(self, at: int, removed: int, *added: Rule) -> "DecisionList":
        return self._replace(rules=(*self.rules[:at], *added, *self.rules[at + removed :]))


class ListSearch:
    def __init__(self, sample: Sample, bias: Bias, budget: Budget, *, polish: bool) -> None:
        self._sample, self._bias, self._budget, self._polish = sample, bias, budget, polish
        self._order = np.argsort(sample.values.T, axis=1, kind="stable")  # missing values last
        self._numeric = np.array([attribute.numeric for attribute in sample.attributes])
        self._deniable = self._numeric | bias.negation
        self._assertable = np.array(
            [a.numeric or a.category is not None or bias.negation for a in sample.attributes]
        )
        cuts = np.array([max(1, len(np.unique(own)) - 1) for own in sample.values.T])
        # The rows place a threshold to within about the square root of their number.
        self._condition_bits = math.log2(2 * len(cuts)) + np.log2(cuts) / 2

    def choose(self, proposed: Sequence[Rule]) -> tuple[DecisionList, bool]:
        """The list with the shortest description, and whether it says more than chance would."""
        candidates = list(dict.fromkeys(filter(self.allows, self._with_parts(proposed))))
        # With none proposed, local search grows rules from nothing.
        candidates = candidates[:_MOST_CANDIDATES] or [Rule(0, ())]
        fired = np.array([rule.fires(self._sample.values) for rule in candidates], dtype=np.float32)
        sizes = np.bincount(self._sample.labels)
        found = []
        for default in np.argsort(-sizes, kind="stable")[
            : _MOST_DEFAULTS if len(sizes) <= 3 else 1
        ]:
            found.append(current := DecisionList((), int(default)))
            for price in _PRICES:
                found.append(current := self._grow(current, candidates, fired, price))
                if self._budget.expired or self._is_past_best(found, current):
                    break
        exact = [option for option in found if not self._mistakes(option)]
        if exact and len(self._sample.labels) <= _FEW_ROWS:
            return min(exact, key=self._bits), True
        best = min(found, key=lambda option: self._length(option, _DISCOUNT))
        shortest = min(found, key=lambda option: self._length(option, 1.0))
        return best, bool(best.rules) and (bool(shortest.rules) or best in exact)

    def allows(self, rule: Rule) -> bool:
        tested = [condition.attribute for condition in rule.conditions]
        literals = len(tested) + sum(
            self._numeric[attribute] for attribute in dict.fromkeys(tested)
        )
        sides = self._deniable, self._assertable
        fits = self._bias.max_body is None or literals <= self._bias.max_body
        return fits and all(sides[above][attribute] for attribute, above, _ in rule.conditions)

    def _with_parts(self, rules: Sequence[Rule]) -> Iterator[Rule]:
        yield from rules
        for rule in rules if self._polish else ():
            yield from (Rule(rule.label, (condition,)) for condition in rule.conditions)
            if len(rule.conditions) > 2:
                yield from map(rule.without, range(len(rule.conditions)))

    def _is_past_best(self, found: Sequence[DecisionList], last: DecisionList) -> bool:
        """Whether a longer list could only be fitting noise."""
        least = min(self._length(option, _DISCOUNT) for option in found)
        is_small = len(self._sample.labels) <= _FEW_ROWS
        overgrown = self._length(last, _DISCOUNT) > least + 20 and not is_small
        return overgrown or not self._mistakes(last)

    def _grow(
        self, current: DecisionList, candidates: Sequence[Rule], fired: np.ndarray, price: float
    ) -> DecisionList:
        labels = np.array([rule.label for rule in candidates])
        bits = np.array([self._rule_bits(rule) for rule in candidates])
        groups = [(c, np.flatnonzero(labels == c)) for c in np.unique(labels)]
        blocks = [fired[own] for _, own in groups]
        room = _MOST_RULES if self._bias.max_clauses is None else self._bias.max_clauses - 2
        while len(current.rules) < room and not self._budget.expired:
            self._budget.report(f"choosing rule {len(current.rules) + 1}")
            undecided = self._undecided(current)  # [place, row]
            right = current.predict(self._sample.values) == self._sample.labels
            gains = np.empty((len(candidates), len(undecided)))
            for (label, own), block in zip(groups, blocks, strict=True):
                worth = (self._sample.labels == label).astype(np.float32) - right
                gains[own] = block @ (undecided * worth).T
            savings = price * gains[:, ::-1] - bits[:, None]  # a tie goes to the later place
            chosen, from_end = divmod(int(savings.argmax()), len(undecided))
            at = len(current.rules) - from_end
            cost = self._cost(current, price)
            steps = self._steps(current, candidates[chosen], at, price)
            better = next((step for step in steps if self._cost(step, price) < cost), None)
            if better is None:
                break
            current = better
        return self._refine_all(current, price)

    def _steps(
        self, current: DecisionList, proposed: Rule, at: int, price: float
    ) -> Iterator[DecisionList]:
        """With the proposed rule; or tidied; or with a new rule for an often missed class."""
        yield self._refine(current.spliced(at, 0, proposed), at, price)
        yield self._refine_all(current, price)
        labels = self._sample.labels
        wrong = current.predict(self._sample.values) != labels
        missed = Counter(labels[wrong].tolist())
        for label, _ in missed.most_common(_MOST_FRESH_STARTS if self._polish else 0):
            last = len(current.rules)
            yield self._refine(current.spliced(last, 0, Rule(label, ())), last, price)
            yield self._refine(current.spliced(0, 0, self._around(wrong, label)), 0, price)

    def _around(self, wrong: Mask, label: int) -> Rule:
        """The tightest interval around a class's missed rows, as one bound alone may not pay."""
        values, bare = self._sample.values, Rule(label, ())
        own = values[wrong & (self._sample.labels == label)]
        under, over = values < own.min(axis=0), values > own.max(axis=0)
        at = int((under | over).sum(axis=0).argmax())
        rule, column = bare, values[:, at]
        if under[:, at].any():
            gap = float(column[under[:, at]].max()), float(own[:, at].min())
            rule = rule.with_condition(Condition(at, True, roundest(*gap)))
        if over[:, at].any():
            gap = float(own[:, at].max()), float(column[over[:, at]].min())
            rule = rule.with_condition(Condition(at, False, roundest(*gap)))
        return rule if self.allows(rule) else bare

    def _refine_all(self, current: DecisionList, price: float) -> DecisionList:
        for at in reversed(range(len(current.rules))):
            current = self._refine(current, at, price)
        left = self._sample.labels[self._undecided(current)[-1]]
        return current._replace(default=int(np.bincount(left).argmax())) if len(left) else current

    def _refine(self, current: DecisionList, at: int, price: float) -> DecisionList:
        """Drop, move, replace or add one rule's conditions while that pays; or drop the rule."""
        values, labels = self._sample.values, self._sample.labels
        rule, rest = current.rules[at], current.spliced(at, 1)
        # What each row gains if the rule takes it: 1, 0 or -1.
        worth = (labels == rule.label).astype(np.int64) - (rest.predict(values) == labels)
        worth *= self._undecided(current._replace(rules=current.rules[:at]))[-1]

        def saving(option: Rule) -> float:
            return price * int(worth[option.fires(values)].sum()) - self._rule_bits(option)

        while self._polish and not self._budget.expired:
            stems = [*map(rule.without, range(len(rule.conditions))), rule]
            grown = (self._extended(stem, worth, price) for stem in stems)
            options = [o for o in (*stems[:-1], *grown) if o.conditions and self.allows(o)]
            best = max(options, key=saving, default=rule)
            if saving(best) <= saving(rule):
                break
            rule = best
        if self._polish:
            for condition in rule.conditions:
                stem = rule.without(rule.conditions.index(condition))
                rule = stem.with_condition(self._centred(condition, worth * stem.fires(values)))
        return current.spliced(at, 1, rule) if rule.conditions and saving(rule) > 0 else rest

    def _extended(self, stem: Rule, worth: Ids, price: float) -> Rule:
        """With the one further condition that saves most."""
        worth = worth * stem.fires(self._sample.values)
        count = np.count_nonzero(worth)
        if count < 2:
            return stem
        rows = self._order[(worth != 0)[self._order]].reshape(-1, count)  # [attribute, place]
        ordered = np.take_along_axis(self._sample.values.T, rows, 1)
        running = (worth[rows] * ~np.isnan(ordered)).cumsum(1)
        gains = np.stack([running[:, :-1], running[:, -1:] - running[:, :-1]])
        usable = np.stack([self._deniable, self._assertable])[:, :, None]
        usable = usable & (ordered[:, :-1] < ordered[:, 1:])
        savings = np.where(usable, price * gains - self._condition_bits[:, None], -np.inf)
        above, attribute, cut = map(int, np.unravel_index(savings.argmax(), savings.shape))
        if not usable[above, attribute, cut]:
            return stem
        threshold = roundest(*ordered[attribute, cut : cut + 2].tolist())
        return stem.with_condition(Condition(attribute, bool(above), threshold))

    def _centred(self, condition: Condition, worth: Ids) -> Condition:
        """Clear of the nearest rows that it decides, on both sides."""
        own = self._sample.values[worth != 0, condition.attribute]
        under, over = own[own <= condition.threshold], own[own > condition.threshold]
        if not (len(under) and len(over)):
            return condition
        return condition._replace(threshold=roundest(float(under.max()), float(over.min())))

    def _undecided(self, current: DecisionList) -> np.ndarray:
        """[place, row]: whether no rule before that place takes the row."""
        missed = [~rule.fires(self._sample.values) for rule in current.rules]
        return np.logical_and.accumulate([np.ones(len(self._sample.labels), bool), *missed])

    def _mistakes(self, current: DecisionList) -> int:
        return int((current.predict(self._sample.values) != self._sample.labels).sum())

    def _rule_bits(self, rule: Rule) -> float:
        conditions = sum(self._condition_bits[attribute] for attribute, _, _ in rule.conditions)
        return 1 + math.log2(self._sample.classes) + float(conditions)

    def _bits(self, current: DecisionList) -> float:
        return sum(map(self._rule_bits, current.rules))

    def _cost(self, current: DecisionList, price: float) -> float:
        return round(price * self._mistakes(current) + self._bits(current), 6)

    def _length(self, current: DecisionList, discount: float) -> float:
        """The bits of the list, and of naming the rows that it gets wrong and their classes."""
        rows, wrong = len(self._sample.labels), self._mistakes(current)
        nats = math.lgamma(rows + 1) - math.lgamma(wrong + 1) - math.lgamma(rows - wrong + 1)
        corrections = wrong * math.log2(max(1, self._sample.classes - 1))
        return discount * self._bits(current) + nats / math.log(2) + corrections
