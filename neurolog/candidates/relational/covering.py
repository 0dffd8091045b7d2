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

_POLISHED = 2
_RUNNERS_UP = 6
_MOST_PURE_CLAUSES = 30  # still to come, at the rate of the last one


class Covering:
    """The positive examples must come first in the evidence."""

    def __init__(self, evidence: Evidence, given: Mask, effort: Effort, meter: Meter) -> None:
        """`given` are the examples that the background proves alone."""
        self.rules: dict[Rule, Mask] = {}  # every clause worth keeping, and what it proves
        self.programs: list[list[Rule]] = []
        self._evidence = evidence
        self._given = given
        self._effort = effort
        self._meter = meter
        self._length = DescriptionLength(evidence)
        self._frames = Frames(evidence, effort, meter)
        self._polisher = Polisher(evidence, meter, 20 * effort.rows)
        self._heads = heads(evidence)

    def run(self, start: Sequence[Rule] = ()) -> None:
        """Try for an exact program of clauses that all pay for themselves. Failing that, find
        one that allows for noise, and then finish the exact one whatever it costs.
        """
        self.adopt(start)
        if self._evidence.sampled.any():
            self._compress()
            return
        pure = self._fit(start, thrifty=True)
        if self._unproved(pure):
            self._fit([*pure, *self._compress()], thrifty=False)

    def proved(self, program: Iterable[Rule]) -> Mask:
        return np.any([self._given, *(self.rules[rule] for rule in program)], axis=0)

    def adopt(self, rules: Iterable[Rule]) -> None:
        for rule in rules:
            if (proved := self._polisher.proved(rule)) is not None:
                self.rules[rule] = proved

    def best_rule(self, objective: Objective, floor: float = -np.inf) -> Rule | None:
        known, worth = self._best_known(objective)
        search = ClauseSearch(self._frames, objective, max(floor, worth))
        try:
            search.run(self._heads)
        finally:  # if time runs out, what has been found is still of use
            self.adopt(search.record.rules()[:_RUNNERS_UP])
        promising = [*search.record.rules()[:_POLISHED], *([known] if known else [])]
        self.adopt([self._polisher.polish(rule, objective) for rule in promising])
        best, worth = self._best_known(objective)
        return best if worth > floor else None

    def _best_known(self, objective: Objective) -> tuple[Rule | None, float]:
        if not self.rules:
            return None, -np.inf
        rules = list(self.rules)[::-1]  # the polished ones first
        new = np.array([self.rules[rule] for rule in rules]) & objective.open
        positives = new[:, : self._frames.positives].sum(axis=1)
        lengths = np.array([rule.length for rule in rules])
        worths = objective.worth(positives, new.sum(axis=1) - positives, lengths)
        return rules[worths.argmax()], float(worths.max())

    def _compress(self) -> list[Rule]:
        """Add clauses while they pay for themselves. Without negatives, until all is proved."""
        program = self._begin([])
        insist = self._evidence.sampled.any()
        limit = self._meter.spent + self._effort.work
        while self._unproved(program) and self._meter.spent < limit:
            objective = Compression(self._evidence, self._length, self.proved(program))
            if (rule := self.best_rule(objective, -np.inf if insist or not program else 0)) is None:
                break
            program.append(rule)
        return program

    def _fit(self, start: Sequence[Rule], *, thrifty: bool) -> list[Rule]:
        """Add clauses that prove no negative, until all is proved or that looks hopeless."""
        negative = ~self._evidence.positive & ~self._given
        pure = (r for r in start if r in self.rules and not (self.rules[r] & negative).any())
        program = self._begin(dict.fromkeys(pure))
        limit = self._meter.spent + self._effort.work
        while self._unproved(program) and self._meter.spent < limit:
            proved = self.proved(program)
            objective = Purity(self._evidence, self._length, proved)
            if (rule := self.best_rule(objective)) is None:
                break
            gained = np.count_nonzero(self.rules[rule] & ~proved)
            saving = Compression(self._evidence, self._length, proved).worth(gained, 0, rule.length)
            if objective.positives > _MOST_PURE_CLAUSES * gained or (thrifty and saving < 0):
                break
            program.append(rule)
        return program

    def _begin(self, rules: Iterable[Rule]) -> list[Rule]:
        self.programs.append(list(rules))
        return self.programs[-1]

    def _unproved(self, program: Sequence[Rule]) -> bool:
        return bool((self._evidence.positive & ~self.proved(program)).any())
