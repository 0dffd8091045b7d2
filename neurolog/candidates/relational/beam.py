"""Finds one good clause: a beam over frames, and within each frame a beam over its tests."""

import math
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from neurolog.candidates.relational.frame import Frame, group_starts
from neurolog.candidates.relational.framing import Frames
from neurolog.candidates.relational.objectives import Objective
from neurolog.candidates.relational.rules import Rule
from neurolog.grounding.arrays import Floats, Ids

_MOST_TRIES = 12  # tests that are spelled out, for each one that is wanted
_MOST_TESTS_ADDED = 7


class Found(NamedTuple):
    worth: float
    rule: Rule


class _State(NamedTuple):
    """A frame's rule with some tests added."""

    rule: Rule
    rows: Ids
    promise: float
    positives: int
    negatives: int


class _Lead(NamedTuple):
    """A rule to go on from, and the most promising clause that it is known to lead to."""

    promise: float
    state: _State
    kind: Hashable  # the same for rules that are most likely variants


class ClauseSearch:
    def __init__(self, frames: Frames, objective: Objective, floor: float = -math.inf) -> None:
        """Clauses worth no more than `floor` are of no interest."""
        self._frames = frames
        self._objective = objective
        self._effort = frames.effort
        self._best = floor
        self._found: list[Found] = []
        self._searched: set[Hashable] = set()
        self._followed: set[Hashable] = set()
        self._nodes = frames.evidence.problem.settings.get("nodes", math.inf)
        self._limit = frames.meter.spent + frames.effort.clause_work

    @property
    def found(self) -> list[Found]:
        """Best first."""
        return sorted(self._found, key=lambda found: -found.worth)

    @property
    def _exhausted(self) -> bool:
        return self._frames.meter.spent > self._limit or self._nodes <= 0

    def run(self, heads: Sequence[Rule]) -> None:
        leads = [lead for head in heads for lead in self._search(self._frames.of(head))[:1]]
        leads = self._select(leads, 2 * self._effort.frame_width + 1)
        idle = 0
        while leads and not self._exhausted:
            best, bare, tested = self._best, [], []
            for frame in self._successors(leads):
                found = self._search(frame)
                bare += found[:1]
                tested += found[1:]
            idle = 0 if self._best > best or self._best == -math.inf else idle + 1
            if idle > self._effort.patience:
                break
            width = self._effort.frame_width
            leads = self._select(bare, width + 1) + self._select(tested, width)
            leads.sort(key=lambda lead: -lead.promise)

    def _select(self, leads: list[_Lead], width: int) -> list[_Lead]:
        chosen: list[_Lead] = []
        for lead in sorted(leads, key=lambda lead: -lead.promise):
            if (
                len(chosen) < width
                and lead.kind not in self._followed
                and self._hopeful(lead.state)
            ):
                self._followed.add(lead.kind)
                chosen.append(lead)
        return chosen

    def _hopeful(self, state: _State) -> bool:
        return bool(self._objective.worth(state.positives, 0, state.rule.length + 1) > self._best)

    def _successors(self, leads: Sequence[_Lead]) -> Iterator[Frame | None]:
        """The frames after each lead in turn, so that all get a share if the work runs out."""
        queues = [self._frames_after(lead) for lead in leads]
        while queues:
            for queue in list(queues):
                if self._exhausted:
                    return
                try:
                    yield next(queue)
                except StopIteration:
                    queues.remove(queue)

    def _frames_after(self, lead: _Lead) -> Iterator[Frame | None]:
        frame = self._frames.of(lead.state.rule) if self._hopeful(lead.state) else None
        if frame is None:
            return
        yield frame
        tests = ((frame.answers > 0) & (frame.answers <= self._effort.rows)).nonzero()[0]
        if not len(tests):
            return
        positives = frame.count(self._open_rows(frame), self._frames.positives)[0][tests]
        lengths = frame.rule.length + frame.lengths[tests] + 1
        bounds = self._objective.worth(positives, 0, lengths)
        fan_out = np.log2(1 + frame.answers[tests] / len(frame.origin))
        order = np.argsort(-positives / (frame.lengths[tests] + fan_out / 2), kind="stable")
        left = self._effort.branches
        for at in order.tolist():
            rule = (
                frame.rule.extended(frame.literals(tests[at])) if bounds[at] > self._best else None
            )
            if rule and self._frames.language.has_room_for(rule):
                yield self._frames.after(frame, int(tests[at]))
                if not (left := left - 1):
                    return

    def _open_rows(self, frame: Frame) -> Ids:
        return self._objective.open[frame.origin].nonzero()[0]

    def _search(self, frame: Frame | None) -> list[_Lead]:
        """Try conjunctions of the frame's tests. The first lead is the frame's own rule."""
        if frame is None or frame.fingerprint in self._searched:
            return []
        self._searched.add(frame.fingerprint)
        self._frames.meter.check()
        rows = self._open_rows(frame)
        examples = frame.origin[rows][group_starts(frame.origin[rows])]
        positives = int(examples.searchsorted(self._frames.positives))
        counts = positives, len(examples) - positives
        if not positives:
            return []
        promise = float(self._objective.promise(*counts, frame.rule.length))
        start = _State(frame.rule, rows, promise, *counts)
        if not frame.rule.body:
            self._record(float(self._objective.worth(*counts, 0)), frame.rule)
        beam, states, seen = [start], [], set()
        for depth in range(_MOST_TESTS_ADDED):
            first = 0 if depth else frame.inherited
            width = max(1, self._effort.test_width - depth // 2)
            steps = [step for state in beam for step in self._steps(frame, state, first)]
            beam = self._advance(frame, steps, width, seen)
            states += beam
            if not beam:
                break
        return self._leads(frame, start, states)

    def _leads(self, frame: Frame, start: _State, states: list[_State]) -> list[_Lead]:
        promise = max([self._peak, *(state.promise for state in states)])
        leads = [_Lead(promise, start, frame.fingerprint)]
        for state in states:
            if state.negatives:
                kind = state.positives, state.negatives, len(state.rows)
                leads.append(_Lead(state.promise, state, kind))
        return leads

    def _steps(
        self, frame: Frame, state: _State, first: int
    ) -> list[tuple[float, int, int, int, _State]]:
        """Record the best clause that one more test makes, and list those worth going on from."""
        if first or state.rule is frame.rule:
            self._peak = -math.inf
        if not frame.test_count or self._nodes <= 0 or not self._hopeful(state):
            return []
        self._nodes -= 1
        language, objective, rule = self._frames.language, self._objective, state.rule
        positives, negatives, selective = frame.count(state.rows, self._frames.positives)
        examples = state.positives + state.negatives
        self._frames.meter.charge(
            250 + frame.test_count * (0.05 + 0.0002 * examples + 0.00006 * len(state.rows))
        )
        lacking = self._lacking(rule)
        usable = (selective | (frame.mentions & lacking != 0)) & (positives > 0)
        usable[:first] = False
        if language.bias.max_vars:
            usable &= frame.new_variables <= language.max_vars - frame.rule.variable_count
        tests = usable.nonzero()[0]
        positives, negatives = positives[tests], negatives[tests]
        owed = np.bitwise_count(lacking & ~frame.mentions[tests])
        lengths = rule.length + frame.lengths[tests]
        worths = np.where(owed, -np.inf, objective.worth(positives, negatives, lengths))
        for at in _top(worths, _MOST_TRIES):
            if self._record(worths[at], rule.extended(frame.literals(tests[at]))):
                break
        promises = objective.promise(positives, negatives, lengths + owed)
        self._peak = max(self._peak, promises.max(initial=-np.inf))
        hopeful = objective.worth(positives, 0, lengths + np.maximum(owed, 1)) > self._best
        hopeful &= (negatives > 0) | (owed > 0)
        top = _top(np.where(hopeful, promises, -np.inf), _MOST_TRIES * self._effort.test_width)
        columns = (promises[top], tests[top], positives[top], negatives[top])
        return [(*step, state) for step in zip(*(c.tolist() for c in columns), strict=True)]

    def _advance(
        self,
        frame: Frame,
        steps: list[tuple[float, int, int, int, _State]],
        width: int,
        seen: set[Hashable],
    ) -> list[_State]:
        beam: list[_State] = []
        steps.sort(key=lambda step: -step[0])
        for promise, test, positives, negatives, state in steps[: _MOST_TRIES * width]:
            rows = frame.passing(test, state.rows)
            owed = self._lacking(state.rule) & ~int(frame.mentions[test])
            kind = len(rows), int(rows.sum()), owed
            if kind in seen:
                continue
            rule = state.rule.extended(frame.literals(test))
            if self._frames.language.has_room_for(rule):
                seen.add(kind)
                beam.append(_State(rule, rows, promise, positives, negatives))
                if len(beam) == width:
                    break
        return beam

    def _lacking(self, rule: Rule) -> int:
        """A bit for each head variable that the body must still come to mention."""
        if not self._frames.language.bias.datalog:
            return 0
        unused = rule.unused_head_variables()
        bits = {var: 1 << at % 63 for at, (var, _) in enumerate(rule.head.typed)}
        return sum(bits[var] for var in unused) % 2**63

    def _record(self, worth: float, rule: Rule) -> bool:
        """False if the bias forbids the rule."""
        if worth == -math.inf or worth < self._best - abs(self._best) / 2:
            return True
        if (admitted := self._frames.language.admit(rule)) is None:
            return False
        self._found.append(Found(worth, admitted))
        self._best = max(self._best, worth)
        return True


def _top(values: Floats, count: int) -> list[int]:
    """The positions of the largest finite values, largest first."""
    finite = (values > -np.inf).nonzero()[0]
    top: list[int] = finite[np.argsort(-values[finite], kind="stable")[:count]].tolist()
    return top
