"""Programs that read their inputs and compute with the values: by one formula, or along a list."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from random import Random
from typing import NamedTuple

from neurolog.budget import Budget
from neurolog.learners.perception.formulas import (
    HOLDS,
    Column,
    Formula,
    Operation,
    distinct_formulas,
    operations,
)
from neurolog.learners.perception.layout import Layout, Slot
from neurolog.learners.program import Program
from neurolog.logic.clauses import Clause
from neurolog.logic.terms import CONS, NIL, Term, Var
from neurolog.problem.modes import called
from neurolog.problem.problem import Example, Problem

_MOST_ROWS = 1_000  # of values, beyond which formulas are compared on a sample
_MOST_CONSTANTS = 24


class Scheme(NamedTuple):
    compute: Callable[..., Term]  # from the value of each slot, or its list of values
    program: Callable[[], Program]
    formula: Formula  # which recursions share if they differ only in their base clauses


@dataclass(frozen=True)
class Task:
    """A target as a function from its slots to one plain argument, or to whether it holds."""

    layout: Layout
    slots: tuple[Slot, ...]
    output: int | None
    examples: tuple[Example, ...]  # those that tell the function's value

    @classmethod
    def of(cls, problem: Problem, layout: Layout) -> "Task":
        mode = next(mode for mode in problem.bias.heads if mode.predicate == layout.target)
        plain = [slot.argument for slot in layout.slots if slot.sense is None]
        declared = [n for n in plain if getattr(mode.template[n], "direction", "") == "-"]
        output = (declared or plain or [0])[-1] or None
        slots = tuple(slot for slot in layout.slots if slot.argument != output)
        examples = tuple(e for e in layout.examples if e.positive or output is None)
        return cls(layout, slots, output, examples)

    def wanted(self, example: Example) -> Term:
        if self.output is None:
            return HOLDS if example.positive else None
        return example.atom[self.output]

    def domain(self, slot: Slot) -> Sequence[Term]:
        if slot.sense:
            return slot.sense.annotation.domain or ()
        return list(dict.fromkeys(example.atom[slot.argument] for example in self.examples))

    def head(self, given: dict[int | None, Term]) -> Term:
        name, arity = self.layout.target
        return (name, *(given.get(n, Var()) for n in range(1, arity + 1)))


def schemes(problem: Problem, task: Task, longest: int, budget: Budget) -> list[Scheme]:
    """Shorter programs come first. `longest` bounds the calls in a formula."""
    domains = [task.domain(slot) for slot in task.slots]
    constants = list(dict.fromkeys(value for domain in domains for value in domain))
    modes = [m for m in problem.bias.bodies[task.layout.target] if called(m) not in problem.targets]
    known = operations(modes, problem.background, constants[:_MOST_CONSTANTS])
    found: Iterator[Scheme] = iter(())
    if not any(slot.is_list for slot in task.slots):
        tests = task.output is None
        formulas = distinct_formulas(_columns(domains), known, longest, tests, budget)
        found = (Scheme(each, partial(_applying, task, each), each) for each in formulas)
    elif task.output and len({slot.argument for slot in task.slots}) == 1:
        found = _folds(task, known, longest, budget)
    most = problem.bias.max_body
    return [
        s for s in found if most is None or all(len(c.body) <= most for c in s.program().clauses)
    ]


def _columns(domains: Sequence[Sequence[Term]]) -> list[Column]:
    if math.prod(map(len, domains)) <= _MOST_ROWS:
        return list(zip(*product(*domains), strict=True))
    random = Random(0)
    return [tuple(random.choices(domain, k=_MOST_ROWS)) for domain in domains]


def _applying(task: Task, formula: Formula) -> Program:
    given: dict[int | None, Term] = {slot.argument: Var() for slot in task.slots}
    values = [Var() if slot.sense else given[slot.argument] for slot in task.slots]
    reads = [
        slot.sense.literal(given[slot.argument], values[n])
        for n, slot in enumerate(task.slots)
        if slot.sense and formula.uses(n)
    ]
    goals, given[task.output] = formula.literals(values)
    return Program((Clause(task.head(given), (*reads, *goals)).canonical(),))


def _folds(task: Task, known: list[Operation], longest: int, budget: Budget) -> Iterator[Scheme]:
    """A step joins the first item's value to the result for the rest of the list."""
    results = list(dict.fromkeys(map(task.wanted, task.examples)))[:_MOST_CONSTANTS]
    for place, slot in enumerate(task.slots):
        items = task.domain(slot)
        named = [each() for each in known if not each.arity and not each.is_test]
        starts = list(dict.fromkeys([*filter(None, named), *items[:_MOST_CONSTANTS]]))
        columns = _columns([items, list(dict.fromkeys([*starts, *results]))])
        for step in distinct_formulas(columns, known, longest, False, budget):
            for start in [*starts, None] if step.uses(1) else [None]:
                compute = partial(_fold, step, start, place)
                yield Scheme(compute, partial(_folding, task, slot, step, start), step)


def _fold(step: Formula, start: Term, place: int, *lists: Sequence[Term]) -> Term:
    """With no start, the result for a list of one item is that item's value."""
    values = list(lists[place])
    result = values.pop() if start is None and values else start
    for value in reversed(values):
        result = step(value, result)
    return result


def _folding(task: Task, slot: Slot, step: Formula, start: Term) -> Program:
    assert slot.sense
    item, rest, value, before = Var(), Var(), Var(), Var()
    read = slot.sense.literal(item, value)
    goals, after = step.literals([value, before])

    def atom(items: Term, result: Term) -> Term:
        return task.head({slot.argument: items, task.output: result})

    base = Clause(atom(NIL, start))
    if start is None:
        base = Clause(atom((CONS, item, NIL), value), (read,))
    calls = [goal for n, goal in enumerate([read, atom(rest, before)]) if step.uses(n)]
    longer = Clause(atom((CONS, item, rest), after), (*calls, *goals))
    return Program((base.canonical(), longer.canonical()))
