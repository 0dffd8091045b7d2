"""Short chains of calls of the background, of which those equal on all values count as one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple, TypeAlias

from neurolog.budget import Budget
from neurolog.learners.perception.operations import Operation
from neurolog.logic.terms import Term, Var

_MOST_FORMULAS = 5_000


class Column(NamedTuple):
    type: str | None  # None for the outcome of a test
    values: tuple[Term, ...]  # one for each row


class Step(NamedTuple):
    operation: Operation
    slots: tuple[int, ...]  # numbered through the formula's inputs and then the steps' results


_Beginning: TypeAlias = tuple[tuple[Step, ...], tuple[Column, ...]]  # with each slot's values


@dataclass(frozen=True)
class Formula:
    steps: tuple[Step, ...]
    result: int  # a slot

    def __call__(self, *inputs: Term) -> Term:
        values = list(inputs)
        for operation, slots in self.steps:
            values.append(operation(*[values[slot] for slot in slots]))
        return values[self.result]

    def uses(self, slot: int) -> bool:
        return slot == self.result or any(slot in step.slots for step in self.steps)

    def literals(self, inputs: Sequence[Term]) -> tuple[list[Term], Term]:
        """The goals that compute it, and the term that they leave its value in."""
        terms = [*inputs, *(Var() for _ in self.steps)]
        goals = [
            operation.literal([terms[slot] for slot in slots], terms[own])
            for own, (operation, slots) in enumerate(self.steps, len(inputs))
        ]
        return goals, terms[self.result]


def distinct_formulas(
    inputs: Sequence[Column],
    known: Sequence[Operation],
    longest: int,
    wanted: str | None,
    budget: Budget,
) -> list[Formula]:
    """The shortest formula for each column of the wanted type that any gives."""
    found = {column: Formula((), n) for n, column in enumerate(inputs) if column.type == wanted}
    beginnings: list[_Beginning] = [((), tuple(inputs))]
    for left in reversed(range(longest)):
        longer: dict[frozenset[Column], _Beginning] = {}
        for steps, columns in beginnings:
            unused = set(range(len(inputs), len(columns))).difference(*(s.slots for s in steps))
            for step in budget.checking(_steps(known, columns)):
                is_whole = unused.issubset(step.slots) and step.operation.gives == wanted
                is_beginning = left and step.operation.gives is not None
                if (is_whole or is_beginning) and (column := _new_column(step, columns)):
                    if is_whole:
                        found.setdefault(column, Formula((*steps, step), len(columns)))
                    if is_beginning:
                        values = (*columns, column)
                        longer.setdefault(frozenset(values), ((*steps, step), values))
            if len(found) > _MOST_FORMULAS:
                return list(found.values())
        beginnings = list(longer.values())[:_MOST_FORMULAS]
    return list(found.values())


def _steps(known: Sequence[Operation], columns: Sequence[Column]) -> Iterator[Step]:
    for operation in known:
        fitting = ([n for n, c in enumerate(columns) if c.type == each] for each in operation.takes)
        for chosen in product(*fitting):
            yield Step(operation, chosen)


def _new_column(step: Step, columns: Sequence[Column]) -> Column | None:
    """None if the step never has a value, or gives those of another slot."""
    operation, slots = step
    given = [columns[slot].values for slot in slots]
    values = tuple(map(operation, *given)) if given else (operation(),) * len(columns[0].values)
    column = Column(operation.gives, values)
    return None if column in columns or values.count(None) == len(values) else column
