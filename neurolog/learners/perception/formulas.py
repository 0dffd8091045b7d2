"""Short chains of calls of the background, of which those equal on all values count as one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, product
from typing import NamedTuple, TypeAlias

from neurolog.budget import Budget
from neurolog.engine.engine import Engine
from neurolog.engine.limits import Limits
from neurolog.errors import NeurologError
from neurolog.logic.terms import Term, Var, arguments, is_ground
from neurolog.problem.bias import Mode, Place

HOLDS = "true"  # the value of a test that succeeds. A call with no one answer has the value None.

_LIMITS = Limits(inferences=20_000)
_LARGEST_BITS = 256  # a value fed back into itself may grow without bound
_MOST_FORMULAS = 5_000

Column: TypeAlias = tuple[Term, ...]  # a value for each row


class Operation:
    """A background predicate as a function of its inputs, or as a test if it has no output."""

    def __init__(self, engine: Engine, template: Term, output: int | None) -> None:
        self._engine, self._template, self._output = engine, template, output
        self._inputs = [n for n, part in enumerate(template) if type(part) is Place and n != output]
        self._known: dict[tuple[Term, ...], Term] = {}
        self.arity, self.is_test = len(self._inputs), output is None

    def literal(self, inputs: Sequence[Term], result: Term) -> Term:
        given: dict[int | None, Term] = dict(zip(self._inputs, inputs, strict=True))
        given[self._output] = result
        return tuple(given.get(n, part) for n, part in enumerate(self._template))

    def __call__(self, *inputs: Term) -> Term:
        if inputs not in self._known:
            self._known[inputs] = None if None in inputs else self._solve(inputs)
        return self._known[inputs]

    def _solve(self, inputs: Sequence[Term]) -> Term:
        try:
            answers = list(islice(self._engine.solve(self.literal(inputs, Var()), _LIMITS), 8))
        except NeurologError:
            return None
        values = [HOLDS if self._output is None else answer[self._output] for answer in answers]
        if len(dict.fromkeys(values)) != 1 or not is_ground(value := values[0]):
            return None
        return None if type(value) is int and value.bit_length() > _LARGEST_BITS else value


def operations(modes: Sequence[Mode], engine: Engine, constants: Sequence[Term]) -> list[Operation]:
    """Each mode gives a test, and if it has a `-`, a function whose output is the last of those."""
    found: dict[tuple[Term, int | None], None] = {}
    for mode in modes:
        parts = arguments(mode.template)
        if not parts or any(type(part) is tuple for part in parts):
            continue
        signs = [part.direction if type(part) is Place else "" for part in parts]
        outputs = [n for n, sign in enumerate(signs, 1) if sign == "-"][-1:]
        options = (
            constants if sign == "#" else [Place("+", "") if sign else part]
            for sign, part in zip(signs, parts, strict=True)
        )
        for filled in product(*options):
            for output in [*outputs, None]:
                found[(mode.predicate.name, *filled), output] = None
    return [Operation(engine, template, output) for template, output in found]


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
    inputs: Sequence[Column], known: Sequence[Operation], longest: int, tests: bool, budget: Budget
) -> list[Formula]:
    """The shortest formula for each column of values that any gives. `tests` end in a test."""
    found = {} if tests else {column: Formula((), slot) for slot, column in enumerate(inputs)}
    beginnings: list[_Beginning] = [((), tuple(inputs))]
    for left in reversed(range(longest)):
        usable = [each for each in known if each.is_test == tests or (left and tests)]
        longer: dict[frozenset[Column], _Beginning] = {}
        for steps, columns in beginnings:
            budget.check()
            unused = set(range(len(inputs), len(columns))).difference(*(s.slots for s in steps))
            for step in _steps(usable, len(columns)):
                is_whole = unused.issubset(step.slots) and step.operation.is_test == tests
                is_beginning = left and not step.operation.is_test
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


def _steps(usable: Sequence[Operation], slots: int) -> Iterator[Step]:
    for operation in usable:
        for chosen in product(range(slots), repeat=operation.arity):
            yield Step(operation, chosen)


def _new_column(step: Step, columns: Sequence[Column]) -> Column | None:
    """None if the step never has a value, or gives those of another slot."""
    operation, slots = step
    given = [columns[slot] for slot in slots]
    column = tuple(map(operation, *given)) if given else (operation(),) * len(columns[0])
    return None if column in columns or column.count(None) == len(column) else column
