"""Sequential covering: finds clause after clause, and keeps the runners-up too."""

from collections.abc import Iterable, Sequence

import numpy as np

from neurolog.candidates.description import DescriptionLength
from neurolog.candidates.relational.beam import ClauseSearch
from neurolog.candidates.relational.effort import Effort, Meter
from neurolog.candidates.relational.framing import Frames
from neurolog.candidates.relational.objectives import Compression, Objective, Purity
from neurolog.candidates.relational.polish import Polisher
from neurolog.candidates.relational.rules import Rule, heads
from neurolog.grounding.arrays import Mask
from neurolog.grounding.evidence import Evidence

_POLISHED = 3
_RUNNERS_UP = 10
_MOST_PURE_CLAUSES = 40


class Covering:
    """The positive examples must come first in the evidence."""

    def __init__(self, evidence: Evidence, given: Mask, effort: Effort, meter: Meter) -> None:
        self.rules: dict[Rule, Mask] = {}  # every clause worth keeping, and what it proves
        self._evidence = evidence
        self._given = given
        self._meter = meter
        self._limit = meter.spent + effort.work
        self._length = DescriptionLength(evidence)
        self._frames = Frames(evidence, effort, meter)
        self._polisher = Polisher(evidence, meter, 20 * effort.rows)
        self._heads = heads(evidence)

    def proved(self, program: Iterable[Rule]) -> Mask:
        return np.any([self._given, *(self.rules[rule] for rule in program)], axis=0)

    def adopt(self, rules: Iterable[Rule]) -> None:
        for rule in rules:
            if (proved := self._polisher.proved(rule)) is not None:
                self.rules[rule] = proved

    def compress(self) -> list[Rule]:
        """Add clauses while they pay for themselves. Without negatives, until all is proved."""
        program: list[Rule] = []
        insist = self._evidence.sampled.any()
        while self._goes_on(program):
            objective = Compression(self._evidence, self._length, self.proved(program))
            rule = self.best_rule(objective, -np.inf if insist or not program else 0)
            if rule is None:
                break
            program.append(rule)
        return program

    def fit(self, start: Sequence[Rule]) -> list[Rule]:
        """Add clauses that prove no negative, until all is proved or that looks hopeless."""
        negative = ~self._evidence.positive & ~self._given
        program = [rule for rule in start if not (self.rules[rule] & negative).any()]
        while self._goes_on(program):
            objective = Purity(self._evidence, self._length, self.proved(program))
            if (rule := self.best_rule(objective)) is None:
                break
            program.append(rule)
            gained = np.count_nonzero(self.rules[rule] & objective.open)
            if gained <= 3 and objective.positives / gained > _MOST_PURE_CLAUSES:
                break
        return program

    def best_rule(self, objective: Objective, floor: float = -np.inf) -> Rule | None:
        def worth(rule: Rule) -> float:
            return self._polisher.worth(rule, objective)

        known = max(self.rules, key=worth, default=None)
        search = ClauseSearch(self._frames, objective, max(floor, worth(known)) if known else floor)
        try:
            search.run(self._heads)
        finally:  # if time runs out, what has been found is still of use
            found = list({found.worth: found.rule for found in search.found[::-1]}.values())[::-1]
            self.adopt(found[:_RUNNERS_UP])
        promising = [*found[:_POLISHED], *([known] if known else [])]
        self.adopt([self._polisher.polish(rule, objective) for rule in promising])
        best = max(reversed(self.rules), key=worth, default=None)
        return best if best and worth(best) > floor else None

    def _goes_on(self, program: Sequence[Rule]) -> bool:
        left = self._evidence.positive & ~self.proved(program)
        return bool(left.any()) and self._meter.spent < self._limit
