"""The ways in which a goal may lead to smaller goals, most plausible first."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from neurolog.budget import Budget
from neurolog.candidates.literals import fill
from neurolog.candidates.recursion.conditions import Condition
from neurolog.candidates.recursion.frame import Frame, Parts, Value, support
from neurolog.grounding.arrays import TooLarge, row_hashes
from neurolog.grounding.evidence import Evidence
from neurolog.logic.clauses import Clause
from neurolog.logic.terms import Term
from neurolog.problem.bias import Mode

_CROSSING = 1.5  # in literals: how much less plausible it is to pass a value to another argument
_ENOUGH_LABELS = 6


class Step(NamedTuple):
    frame: Frame
    parts: Parts = frozenset()
    calls: tuple[Term, ...] = ()


def bare_clause(step: Step) -> Clause:
    literals = (step.frame.parts[part].literal for part in sorted(step.parts))
    return Clause(step.frame.head, (*literals, *step.calls))


class Stride(NamedTuple):
    parts: int  # the most literals in a step, besides its calls
    singles: int  # how many steps with one call are kept
    doubles: int
    guarded: int  # steps with a test on a value that has alternatives


def steps_of(
    frame: Frame,
    conditions: Sequence[Condition],
    evidence: Evidence,
    stride: Stride,
    budget: Budget,
) -> list[tuple[float, Step]]:
    """Each with its implausibility, by which to order them."""
    problem = evidence.problem
    modes = [
        mode for mode in problem.bias.bodies[frame.predicate] if mode.predicate in problem.targets
    ]
    stride = stride._replace(parts=max(stride.parts, frame.depth))
    guesses = [guess for mode in modes for guess in _single_calls(frame, mode, stride.parts)]
    guesses.sort(key=lambda guess: guess[0])
    judge = _Judge(evidence, budget)
    singles = judge.best(guesses[: 12 * stride.singles], stride.singles)
    doubles = sorted(_double_calls(singles, stride.parts), key=lambda guess: guess[0])
    plain = singles + doubles[: stride.doubles]
    guarded = sorted(_guarded(plain, conditions), key=lambda guess: guess[0])
    return plain + judge.best(guarded[: 12 * stride.guarded], stride.guarded)


def _single_calls(frame: Frame, mode: Mode, most_parts: int) -> Iterator[tuple[float, Step]]:
    for values in frame.choices(mode.places, most_parts):
        if not frame.building and any(value.built for value in values):
            continue
        call = fill(mode.template, [value.variable for value in values])
        if call != frame.head and (mode.predicate != frame.predicate or _moves_on(frame, values)):
            repeats = len(values) - len(set(values))
            crossings = _crossings(values) if mode.predicate == frame.predicate else 0
            parts = support(values)
            implausibility = len(parts) + _CROSSING * (crossings + 2 * repeats)
            implausibility += sum(frame.parts[part].branches for part in parts) / 2
            yield (
                implausibility + sum(len(v.parts) > 1 for v in values) / 2,
                Step(frame, parts, (call,)),
            )


def _moves_on(frame: Frame, values: Sequence[Value]) -> bool:
    """Whether the call's inputs are new, and known when only the head's inputs are."""
    if len(values) != len(frame.places):
        return True
    inputs = frozenset(at for at, place in enumerate(frame.places) if place.direction == "+")
    known = all(values[at].roots <= inputs for at in inputs)
    return not inputs or (known and any(values[at] != frame.values[at] for at in inputs))


def _crossings(values: Sequence[Value]) -> int:
    return sum(at not in value.roots for at, value in enumerate(values))


def _double_calls(
    singles: list[tuple[float, Step]], most_parts: int
) -> Iterator[tuple[float, Step]]:
    for (first_rank, first), (second_rank, second) in combinations(singles, 2):
        parts = first.parts | second.parts
        if first.parts & second.parts and len(parts) <= most_parts:
            # Two calls usually split a goal between them, and then share all their literals.
            rank = max(first_rank, second_rank) + 0.5 + 1.5 * len(first.parts ^ second.parts)
            yield rank, Step(first.frame, parts, first.calls + second.calls)


def _guarded(
    steps: list[tuple[float, Step]], conditions: Sequence[Condition]
) -> Iterator[tuple[float, Step]]:
    """A condition on the goal cannot pick among a step's alternatives, so those join the step."""
    for rank, step in steps:
        choosing = {part for part in step.parts if step.frame.parts[part].branches}
        for condition in conditions if choosing else ():
            added = len(condition.parts - step.parts)
            if condition.frame is step.frame and condition.parts & choosing and 0 < added <= 2:
                yield rank + added, step._replace(parts=step.parts | condition.parts)


class _Judge:
    """Tries steps on the frame's sample, to drop the hopeless and the repeated."""

    def __init__(self, evidence: Evidence, budget: Budget) -> None:
        known = ~evidence.sampled
        goals, labels = evidence.goals[known].tolist(), evidence.positive[known].tolist()
        self._labels = dict(zip(goals, labels, strict=True))
        self._share = sum(labels) / max(1, len(labels))
        self._universe = evidence.universe
        self._budget = budget
        self._seen: set[bytes] = set()

    def best(self, guesses: list[tuple[float, Step]], count: int) -> list[tuple[float, Step]]:
        judged = []
        for rank, step in guesses:
            self._budget.check()
            agreement = self._agreement(step)
            if agreement is not None:
                judged.append((rank - 2 * agreement, step))
        return sorted(judged, key=lambda guess: guess[0])[:count]

    def _agreement(self, step: Step) -> float | None:
        """From 0 to 1: how surely positive examples lead to positive ones. None if hopeless."""
        try:
            table = step.frame.table(step.parts)
        except TooLarge:
            return None
        sample = step.frame.sample
        if not sample.positive[table.origin].any():
            return None
        subgoals = [table.value(call, self._universe) for call in step.calls]
        goals = sample.goals[table.origin]
        key = np.unique(row_hashes([goals, *subgoals])).tobytes()
        sizes = self._universe.sizes
        pairs = list(zip(goals.tolist(), subgoals[0].tolist(), strict=True))
        if key in self._seen or any(sizes[subgoal] > sizes[goal] for goal, subgoal in pairs):
            return None
        self._seen.add(key)
        pairs = [(goal, sub) for goal, sub in pairs if goal != sub]
        labelled = [(g, sub) for g, sub in pairs if self._labels.get(g) and sub in self._labels]
        tries = Counter(goal for goal, _ in labelled)
        tested = len(tries)
        by_luck = sum(1 - (1 - self._share) ** count for count in tries.values())
        confirmed = len({goal for goal, subgoal in labelled if self._labels[subgoal]})
        if not pairs or (tested >= 2 * _ENOUGH_LABELS and not confirmed):
            return None
        # With many subgoals to choose from, one is positive whatever the step.
        precision = sum(self._labels[subgoal] for _, subgoal in labelled) / max(1, len(labelled))
        return max(0.0, confirmed - by_luck) / (tested + _ENOUGH_LABELS) * (1 + precision) / 2
