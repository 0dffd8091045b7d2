"""Tries each step with a base clause, then grows the best programs a clause at a time."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

import numpy as np

from neurolog.budget import Budget, OutOfTime
from neurolog.candidates.description import DescriptionLength, Scored
from neurolog.candidates.recursion.conditions import Condition, ConditionTable, conditions_of
from neurolog.candidates.recursion.frame import Frame, Reach
from neurolog.candidates.recursion.graph import Graph
from neurolog.candidates.recursion.sketches import Language, Rule, Sketch
from neurolog.candidates.recursion.specialising import Rated, Specialiser
from neurolog.candidates.recursion.steps import Step, Stride, steps_of
from neurolog.grounding.arrays import TooLarge
from neurolog.grounding.evidence import Evidence
from neurolog.logic.clauses import Clause

_SYMBOLS_PER_LABEL = 2_000  # the search sees the smallest examples, up to this many symbols
_MIN_PER_LABEL = 10
_BATCH = 20  # graphs whose conditions are evaluated together
_MAX_RULES = 6
_PROPOSALS = 12


class Effort(NamedTuple):
    reach: Reach
    stride: Stride
    conditions: int
    grown: int  # how many of the best programs get another clause
    partners: int  # how many steps are tried as that clause
    pairs: int  # how many pairs of steps are tried from scratch
    work: int  # in about nanoseconds


QUICK = Effort(Reach(2, 24, False), Stride(4, 30, 10, 0), 200, 3, 16, 20, 2 * 10**8)
WIDE = Effort(Reach(4, 60, True), Stride(6, 160, 50, 40), 400, 5, 30, 100, 10**9)


def propose(
    evidence: Evidence, best: Scored | None, budget: Budget, effort: Effort
) -> list[list[Clause]]:
    try:
        search = _Search(_smallest_examples(evidence), effort, budget)
    except OutOfTime:
        return []
    with suppress(OutOfTime):
        search.run(best.bits if best and not best.mistakes else math.inf)
    return search.proposals()


def _smallest_examples(evidence: Evidence) -> Evidence:
    rows = []
    shuffled = np.random.default_rng(0).permutation(len(evidence.goals))  # ties fall evenly
    by_size = shuffled[np.argsort(evidence.sizes[shuffled], kind="stable")]
    for label in (True, False):
        group = by_size[evidence.positive[by_size] == label]
        affordable = evidence.sizes[group].cumsum().searchsorted(_SYMBOLS_PER_LABEL)
        rows.append(group[: max(_MIN_PER_LABEL, int(affordable))])
    return evidence.take(np.sort(np.concatenate(rows)))


class _Search:
    def __init__(self, evidence: Evidence, effort: Effort, budget: Budget) -> None:
        bias = evidence.problem.bias
        heads = [mode for mode in bias.heads if mode.places]
        heads = [head for head in heads if all(place.direction != "#" for place in head.places)]
        frames = [Frame(head, evidence, effort.reach, budget) for head in heads]
        conditions = [Condition(frame, frozenset()) for frame in frames[:1]]
        ranked = []
        for frame in frames:
            own = conditions_of(frame, bias, effort.reach.depth + 1, effort.conditions)
            conditions += own
            ranked += steps_of(frame, own, evidence, effort.stride, budget)
        ranked.sort(key=lambda pair: pair[0])
        steps = [*map(Step, frames), *(step for _, step in ranked)]
        length = DescriptionLength(evidence)
        self._bases = [Rule(at) for at in range(len(frames))]
        self._steps = [Rule(at) for at in range(len(frames), len(steps))]
        self._language = Language(steps, conditions, bias, length)
        self._specialiser = Specialiser(self._language, length)
        self._table = ConditionTable(conditions, budget)
        self._evidence, self._effort, self._budget = evidence, effort, budget
        self._max_rules = min(bias.max_clauses or math.inf, _MAX_RULES * len(frames))
        self._graphs: dict[tuple[int, ...], Graph | None] = {}
        self._found: list[Rated] = []
        self._ceiling = math.inf  # no program of more bits can win
        self._work = 0

    def run(self, ceiling: float) -> None:
        self._ceiling = ceiling
        effort = self._effort
        bases = [(base,) for base in self._bases]
        starts = [*bases, *((*base, step) for step in self._steps for base in bases)]
        self._grow(self._explore(starts, effort.work // 2), effort.work * 3 // 4)
        # Some steps are useless alone, such as those that keep and drop an element of a list.
        pairs = sorted(combinations(self._steps[: effort.partners], 2), key=lambda p: p[1].step)
        starts = [(*base, *pair) for pair in pairs[: effort.pairs] for base in bases]
        self._grow(self._explore(starts, effort.work * 9 // 10), effort.work)

    def proposals(self) -> list[list[Clause]]:
        write = self._language.write
        seen = [
            r for r in self._specialiser.seen.values() if all(write(x).allowed for x in r.sketch)
        ]
        shortest = sorted(seen, key=lambda rated: rated.bits)[:3]
        allowed = set(seen)
        rivals = [rated for rated in sorted(self._found) if rated in allowed]
        best = dict.fromkeys([*sorted(seen)[:3], *shortest, *rivals])
        return [[write(rule).clause for rule in r.sketch] for r in list(best)[:_PROPOSALS]]

    def _grow(self, generation: list[Rated], work: int) -> None:
        while generation and self._work < work:
            parents = [r for r in generation if not r.exact and len(r.sketch) < self._max_rules]
            parents = parents[: self._effort.grown]
            additions = [*self._bases, *self._partners()]
            starts = [(*parent.sketch, rule) for rule in additions for parent in parents]
            bar = min((parent.cost for parent in parents), default=0)
            children = self._explore(starts, work)
            generation = children if children and children[0].cost < bar - 1 else []

    def _partners(self) -> list[Rule]:
        """Steps that have done well, and the most plausible of the others."""
        proven = (Rule(rule.step) for rated in sorted(self._found)[:5] for rule in rated.sketch)
        rules = dict.fromkeys([*(rule for rule in proven if rule not in self._bases), *self._steps])
        return list(rules)[: self._effort.partners]

    def _explore(self, starts: Sequence[Sketch], work: int) -> list[Rated]:
        """The best sketch under each start, best first."""
        found: list[tuple[Rated, Graph]] = []
        for first in range(0, len(starts), _BATCH):
            batch = [s for s in starts[first : first + _BATCH] if self._could_win(s)]
            if self._work > work:
                break
            self._prepare(map(self._steps_in, batch))
            for start in batch:
                self._budget.check()
                graph = self._graphs[self._steps_in(start)]
                if graph and self._could_win(start) and self._work <= work:
                    rated = self._specialiser.specialise(start, graph, self._ceiling + 3)
                    if rated.cost < self._ceiling + 10:
                        rated = self._specialiser.polish(rated, graph)
                    self._ceiling = min(self._ceiling, rated.cost)
                    self._work, graph.work = self._work + graph.work, 0
                    found.append((rated, graph))
        results = sorted({rated for rated, _ in found})
        self._found += [rated for rated in results if rated not in self._found]
        return results

    def _could_win(self, start: Sketch) -> bool:
        # Conditions can make a clause a little cheaper, and turn a forbidden one into an allowed.
        length = self._language.length
        bits = length.program_bits(self._language.write(rule).clause for rule in start)
        return len(start) <= self._max_rules and bits < self._ceiling + 3

    def _steps_in(self, sketch: Sketch) -> tuple[int, ...]:
        return tuple(sorted({rule.step for rule in sketch if rule.step >= len(self._bases)}))

    def _prepare(self, step_sets: Iterable[tuple[int, ...]]) -> None:
        evidence, grounds = self._evidence, {}
        has_structure = bool(
            (evidence.sizes > 1 + max(t.arity for t in evidence.problem.targets)).any()
        )
        most_atoms = 2_000 + 4 * int(evidence.sizes.sum())
        for steps in dict.fromkeys(step_sets):
            if steps not in self._graphs:
                self._graphs[steps] = None
                clauses = [self._language.write(Rule(step)).clause for step in steps]
                try:
                    ground = evidence.ground(clauses, self._budget, max_atoms=most_atoms)
                except TooLarge:
                    self._work += 500 * most_atoms
                    continue
                self._work += 100 * len(ground.head) + 20_000 * len(ground.levels)
                if not (has_structure and ground.cyclic):  # recursion on terms must shrink them
                    grounds[steps] = ground
        if grounds:
            known = len(self._table)
            self._table.extend(np.concatenate([ground.atoms for ground in grounds.values()]))
            self._work += 5 * (len(self._table) - known) * len(self._table.conditions)
        for steps, ground in grounds.items():
            self._graphs[steps] = Graph(
                steps, ground, evidence.positive, self._language, self._table
            )
