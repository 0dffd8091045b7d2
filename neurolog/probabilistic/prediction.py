"""The most likely answer: exactly where the query is small, and else from the likeliest world."""

import heapq
import math
from collections.abc import Hashable, Iterator, Sequence
from itertools import count

import torch

from neurolog.budget import Budget
from neurolog.logic.clauses import conjunction
from neurolog.logic.terms import Term, Var, map_leaves, term_key
from neurolog.probabilistic.annotations import Choice, Learnable, Neural
from neurolog.probabilistic.batches import Row, Sources, evaluate
from neurolog.probabilistic.compilation import Intractable
from neurolog.probabilistic.networks import Requests, call_identity
from neurolog.probabilistic.shapes import Shape, Shapes

_ROWS_AT_ONCE = 256


def predict(rows: Sequence[Row], shapes: Shapes, sources: Sources) -> list[Term | None]:
    """For each row an instance of its template, or None if it has none."""
    answers: dict[int, Term | None] = {}
    small = list(_small_shapes(rows, shapes))
    for start in range(0, len(small), _ROWS_AT_ONCE):
        numbers, found = zip(*small[start : start + _ROWS_AT_ONCE], strict=True)
        values = evaluate([rows[number] for number in numbers], found, sources).log_probabilities
        parts = torch.split(values.cpu(), [len(shape.answers) for shape in found])
        for number, shape, part in zip(numbers, found, parts, strict=True):
            answers[number] = shape.answers[part.argmax()] if shape.answers else None
    search = _WorldSearch(shapes, sources)
    return [answers[n] if n in answers else search.answer(row) for n, row in enumerate(rows)]


def _small_shapes(rows: Sequence[Row], shapes: Shapes) -> Iterator[tuple[int, Shape]]:
    """Once a goal has proved large, others that differ only in their constants are not tried."""
    large: set[Hashable] = set()
    for number, row in enumerate(rows):
        outline = term_key(map_leaves(row.question.goal, lambda x: x if type(x) is Var else 0))
        if outline not in large:
            try:
                yield number, shapes.of(row.question, small_only=True)
            except Intractable:
                large.add(outline)


class _WorldSearch:
    """Runs the program with each choice at its likeliest outcome, then in the next best worlds."""

    def __init__(self, shapes: Shapes, sources: Sources) -> None:
        self._shapes = shapes
        self._sources = sources
        self._known: dict[Hashable, list[float]] = {}

    def answer(self, row: Row) -> Term | None:
        grounder, budget = self._shapes.grounder, Budget(self._shapes.seconds)
        goal, template, location = row.question
        seen = [o.goal if o.holds else ("\\+", o.goal) for o in self._shapes.observations]
        goal = conjunction([*seen, goal])
        pinned: dict[Hashable, int] = {}
        free: dict[Hashable, Sequence[float]] = {}

        def world(key: Hashable, choice: Choice) -> int:
            if key in pinned:
                return pinned[key]
            chances = free[key] = self._distribution(choice, row)
            return chances.index(max(chances))

        # Each entry stands for the worlds that agree with its pins. No two share a world.
        waiting, turn = [(0.0, 0, pinned)], count(1)
        while waiting:
            if budget.expired:
                raise Intractable("no likely world gave an answer in the time allowed", location)
            regret, _, pinned = heapq.heappop(waiting)
            free.clear()
            answer = grounder.first_answer(template, goal, world, budget, location)
            if answer is not None:
                return answer
            for key, chances in free.items():
                best = chances.index(max(chances))
                for outcome, chance in enumerate(chances):
                    if outcome != best and chance > 0:
                        more = math.log(chances[best]) - math.log(chance)
                        heapq.heappush(
                            waiting, (regret + more, next(turn), pinned | {key: outcome})
                        )
                pinned = pinned | {key: best}
        return None

    def _distribution(self, choice: Choice, row: Row) -> Sequence[float]:
        annotation, sources = choice.annotation, self._sources
        if isinstance(annotation, Neural):
            key: Hashable = call_identity(annotation, choice.inputs, row.tensors)
            if key not in self._known:
                calls, _ = Requests(sources.stores).add(annotation, choice.inputs, row.tensors)
                self._known[key] = calls.run(sources.networks)[0].tolist()
            return self._known[key]
        if isinstance(annotation, Learnable):
            return list(sources.learnable[annotation]().tolist())
        return choice.probabilities
