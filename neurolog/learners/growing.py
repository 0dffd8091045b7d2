"""Grows a dNL formula one conjunction at a time, where training them together has got stuck."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import numpy as np

from neurolog.budget import Budget, OutOfTime
from neurolog.candidates.clamping import Clamped
from neurolog.candidates.description import DescriptionLength
from neurolog.candidates.literals import Literal
from neurolog.grounding.arrays import Floats, Mask, TooLarge
from neurolog.grounding.bindings import coverage
from neurolog.grounding.evidence import Evidence
from neurolog.learners.method import Run
from neurolog.learners.theories import with_examples_as_facts
from neurolog.logic.clauses import Clause
from neurolog.logic.terms import arguments
from neurolog.soft.conjunctions import Conjunctions
from neurolog.soft.device import choose_device
from neurolog.soft.training import Schedule, train

# With much noise allowed, a neuron can give up the examples that are for other rules.
_SCHEDULE = Schedule(40, 1.0, "rmsprop", memory=0.9, label_noise=0.005)
_RESTARTS = 96
_KEPT = 16  # rules from one training
_PATIENCE = 3  # passes in a row that improve nothing


def grow(table: Clamped, most: int, evidence: Evidence, run: Run, budget: Budget) -> list[Clause]:
    """Each pass learns every rule anew, on the examples that the rules before it leave."""
    random, device = np.random.default_rng(run.seed), choose_device(run.device)
    stock = _Stock(table, evidence)
    best: list[_Rule] = []
    fruitless = 0
    with suppress(OutOfTime):
        while fruitless < _PATIENCE and table.literals:
            fruitless += 1
            for place in budget.checking(range(most)):
                before = stock.cover(place)
                if len(before) < place or not (left := stock.left_by(before)).any():
                    break
                network = Conjunctions(table, left, _RESTARTS, random, device)
                train(network, network.labels, _SCHEDULE, budget, run.seed, network.weights)
                stock.add(budget.checking(_bodies(network.memberships(), table, left)))
                if stock.cost(cover := stock.cover(most)) < stock.cost(best):
                    best, fruitless = cover, 0
    return [rule.clause for rule in best]


class _Rule(NamedTuple):
    clause: Clause
    covered: Mask  # [positive example]
    bits: float


class _Stock:
    """The rules found so far, none of which proves a negative example."""

    def __init__(self, table: Clamped, evidence: Evidence) -> None:
        self._table = table
        self._length = DescriptionLength(evidence)
        self._negatives = evidence.goals[~evidence.positive]
        self._relations = with_examples_as_facts(evidence)
        self._rules: dict[Clause, _Rule] = {}

    def add(self, bodies: Iterator[list[int]]) -> None:
        usable = (rule for rule in map(self._rule, bodies) if rule)
        self._rules |= {rule.clause: rule for rule in islice(usable, _KEPT)}

    def cover(self, most: int) -> list[_Rule]:
        """Greedily, with the shorter of two rules that cover as much."""
        chosen: list[_Rule] = []
        while self._rules and len(chosen) < most:
            left = self.left_by(chosen)
            rule = max(self._rules.values(), key=lambda one: (one.covered[left].sum(), -one.bits))
            if not rule.covered[left].any():
                break
            chosen.append(rule)
        return chosen

    def left_by(self, rules: Sequence[_Rule]) -> Mask:
        left = np.ones(len(self._table.positive), dtype=bool)
        for rule in rules:
            left &= ~rule.covered
        return left

    def cost(self, rules: Sequence[_Rule]) -> tuple[int, float]:
        return int(self.left_by(rules).sum()), sum(rule.bits for rule in rules)

    def _rule(self, body: list[int]) -> _Rule | None:
        """As Prolog a rule may prove more: its variables no longer range over known terms alone."""
        table = self._table
        clause = table.scope.clause([table.literals[at] for at in body])
        if clause is None or not table.scope.allows(clause):
            return None
        try:
            if coverage(clause, self._negatives, self._relations).any():
                return None
        except TooLarge:
            return None
        return _Rule(clause.canonical(), table.covered(body), self._length.clause_bits(clause))


def _bodies(memberships: Floats, table: Clamped, left: Mask) -> Iterator[list[int]]:
    """The restarts' rules that admit no negative row, best first, each shortened in two ways."""
    rounded = ([at for at in each.argsort().tolist() if each[at] > 0.5] for each in memberships)
    gains = ((table.covered(body)[left].sum(), body) for body in rounded)
    for gain, body in sorted(gains, key=lambda pair: -pair[0]):
        if gain and table.is_consistent(body):
            yield (short := _shortened(body, table))
            # Other literals that hold in the same rows may say the same more plainly.
            rows = table.positive[table.positive[..., short].all(axis=2)]
            implied = np.flatnonzero(rows.all(axis=0)).tolist()
            implied.sort(key=lambda at: _complexity(table.literals[at]), reverse=True)
            yield _shortened(implied, table)


def _complexity(literal: Literal) -> tuple[bool, bool, int]:
    """Calls are worst, and equalities best, since unification does their work."""
    return literal.learned, bool(literal.inputs), len(arguments(literal.term))


def _shortened(body: list[int], table: Clamped) -> list[int]:
    for literal in body:
        if table.is_consistent(shorter := [at for at in body if at != literal]):
            body = shorter
    return body
