"""The background's predicates as functions and tests of plain values, by their modes."""

from collections.abc import Iterator, Sequence
from itertools import islice, product

from neurolog.candidates.literals import fill
from neurolog.engine.engine import Engine
from neurolog.engine.limits import Limits
from neurolog.errors import NeurologError
from neurolog.logic.clauses import Clause
from neurolog.logic.terms import Term, Var, arguments
from neurolog.problem.bias import Mode, Place

HOLDS = "true"  # the value of a test that succeeds. A call with no one answer has the value None.
MOST_CONSTANTS = 24

_LIMITS = Limits(inferences=20_000)
_LARGEST_BITS = 256  # a value fed back into itself may grow without bound


class Operation:
    """A mode with no constant left open. It is a function if it has a `-`, and else a test."""

    def __init__(self, engine: Engine, mode: Mode) -> None:
        self._engine, self._mode = engine, mode
        self._known: dict[tuple[Term, ...], Term] = {}
        self.takes = [place.type for place in mode.places if place.direction == "+"]
        self.gives = next((place.type for place in mode.places if place.direction == "-"), None)

    def literal(self, inputs: Sequence[Term], result: Term) -> Term:
        given = iter(inputs)
        parts = (next(given) if place.direction == "+" else result for place in self._mode.places)
        return fill(self._mode.template, parts)

    def __call__(self, *inputs: Term) -> Term:
        if inputs not in self._known:
            self._known[inputs] = None if None in inputs else self._solve(inputs)
        return self._known[inputs]

    def _solve(self, inputs: Sequence[Term]) -> Term:
        result = HOLDS if self.gives is None else Var()
        goal = (",", self.literal(inputs, result), ("ground", result))
        try:
            values = {answer[2][1]: None for answer in islice(self._engine.solve(goal, _LIMITS), 8)}
        except NeurologError:
            return None
        value = next(iter(values)) if len(values) == 1 else None
        return None if type(value) is int and value.bit_length() > _LARGEST_BITS else value


def operations(
    modes: Sequence[Mode], engine: Engine, values: Sequence[Term], with_types: bool = False
) -> list[Operation]:
    """Each mode gives a test, and if it has a `-`, a function whose output is the last of those.

    `values` are those that the networks read, and may stand for a `#`.
    """
    found = (each for mode in modes for each in _closed(mode, engine, values, with_types))
    return [Operation(engine, mode) for mode in dict.fromkeys(found)]


def _closed(mode: Mode, engine: Engine, values: Sequence[Term], with_types: bool) -> Iterator[Mode]:
    outputs = [number for number, place in enumerate(mode.places) if place.direction == "-"]
    names = _names(mode, engine, values)
    for output in [*outputs[-1:], None] if mode.places else ():
        options: list[list[Term]] = []
        for number, place in enumerate(mode.places):
            own = Place("-" if number == output else "+", place.type if with_types else "")
            others = values[:MOST_CONSTANTS] if place.direction == "#" else [own]
            options.append([own] if number == output else [*others, *names.get(number, ())])
        yield from (Mode(fill(mode.template, parts)) for parts in product(*options))


def _names(mode: Mode, engine: Engine, values: Sequence[Term]) -> dict[int, list[Term]]:
    """By place, the few atoms that pick among a predicate's clauses, and that no network reads."""
    if list(arguments(mode.template)) != mode.places:
        return {}
    heads = [Clause.from_term(clause).head for clause in engine.clauses(mode.predicate)]
    found: dict[int, list[Term]] = {}
    for number, column in enumerate(zip(*map(arguments, heads), strict=True)):
        atoms = [part for part in dict.fromkeys(column) if type(part) is str and part not in values]
        if len(atoms) <= MOST_CONSTANTS // 2:
            found[number] = atoms
    return found
