"""Finds one good clause: a beam over frames, each of which is searched for conjunctions."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from neurolog.candidates.relational.conjunctions import Conjunctions, Partial, Record
from neurolog.candidates.relational.frame import Frame
from neurolog.candidates.relational.framing import Frames
from neurolog.candidates.relational.objectives import Objective
from neurolog.candidates.relational.rules import Rule

_PATIENCE_WITH_NOTHING = 2  # further steps, while there is no clause at all
_USUAL_EXAMPLES = 400  # with fewer, frames are cheaper, and as many take less work


class _Lead(NamedTuple):
    """A rule to go on from, and the promise of the best clause that it is known to lead to."""

    promise: float
    partial: Partial
    kind: Hashable  # the same for rules that are most likely variants of each other


class ClauseSearch:
    def __init__(self, frames: Frames, objective: Objective, floor: float) -> None:
        """Clauses worth no more than `floor` are of no interest."""
        self.record = Record(frames.language, objective, floor)
        self._frames = frames
        self._objective = objective
        self._effort = frames.effort
        self._searched: set[Hashable] = set()
        self._followed: set[Hashable] = set()
        scale = min(1, max(0.5, len(objective.open) / _USUAL_EXAMPLES))
        self._limit = frames.meter.spent + frames.effort.clause_work * scale

    def run(self, starts: Sequence[Rule], patience: int) -> None:
        """`patience` is how many steps may bring no better clause, nor a more promising one."""
        peak, idle = -np.inf, 0
        leads = self._search(self._frames.of(rule) for rule in starts)
        while leads and not self._exhausted:
            best, peak = self.record.best, max(peak, leads[0].promise)
            leads = self._search(self._successors(leads), self._effort.frame_width)
            gained = self.record.best > best or any(lead.promise > peak for lead in leads)
            idle = 0 if gained else idle + 1
            if idle > patience + _PATIENCE_WITH_NOTHING * (best == -np.inf):
                break

    @property
    def _exhausted(self) -> bool:
        return self._frames.meter.spent > self._limit or self.record.nodes <= 0

    def _search(self, frames: Iterable[Frame | None], width: int | None = None) -> list[_Lead]:
        """The leads of these frames. Their own rules keep places of their own in the beam,
        since a literal that only brings in new variables gains nothing by itself.
        """
        bare, tested = [], []
        for frame in frames:
            if frame is None or frame.fingerprint in self._searched:
                continue
            self._frames.meter.check()
            self._searched.add(frame.fingerprint)
            within = Conjunctions(frame, self._frames, self._objective, self.record)
            start, *others = within.search()
            bare.append(_Lead(within.peak, start, frame.fingerprint))
            tested += [_Lead(p.promise, p, (p.positives, p.negatives, len(p.rows))) for p in others]
        if width is None:
            return self._select(bare, 2 * self._effort.frame_width + 1)
        leads = self._select(bare, width + 1) + self._select(tested, width)
        return sorted(leads, key=lambda lead: -lead.promise)

    def _select(self, leads: list[_Lead], width: int) -> list[_Lead]:
        chosen: list[_Lead] = []
        for lead in sorted(leads, key=lambda lead: -lead.promise):
            if len(chosen) == width:
                break
            if lead.kind not in self._followed and self.record.could_yield(lead.partial):
                self._followed.add(lead.kind)
                chosen.append(lead)
        return chosen

    def _successors(self, leads: Sequence[_Lead]) -> Iterator[Frame | None]:
        """The frames after each lead in turn, so that all get a share if the work runs out."""
        queues = [self._frames_after(lead.partial) for lead in leads]
        while queues:
            for queue in list(queues):
                if self._exhausted:
                    return
                try:
                    yield next(queue)
                except StopIteration:
                    queues.remove(queue)

    def _frames_after(self, partial: Partial) -> Iterator[Frame | None]:
        frame = self._frames.of(partial.rule) if self.record.could_yield(partial) else None
        if frame is None:
            return
        yield frame
        tests = self._frames.branches(frame)
        if not len(tests):
            return
        rows = self._objective.open[frame.origin].nonzero()[0]
        positives, negatives, _ = (n[tests] for n in frame.count(rows, self._frames.positives))
        lengths = frame.lengths[tests]
        ceilings = self._objective.ceiling(positives, frame.rule.length + lengths + 1)
        fan_out = np.log2(1 + frame.answers[tests] / len(frame.origin))
        left = self._effort.branches
        # Take turns between those that keep the most positives cheaply, and those that gain most.
        merits = (
            positives / (lengths + fan_out / 2),
            self._objective.promise(positives, negatives, lengths),
        )
        orders = np.argsort(-np.array(merits), axis=1, kind="stable")
        for at in dict.fromkeys(orders.T.ravel().tolist()):
            if left and ceilings[at] > self.record.best:
                rule = frame.rule.extended(frame.literals(tests[at]))
                if self._frames.language.has_room_for(rule):
                    left -= 1
                    yield self._frames.after(frame, int(tests[at]))
