"""The bottom clause of an example: the most specific clause that the modes allow for it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from neurolog.budget import Budget
from neurolog.candidates.literals import fill
from neurolog.grounding.arrays import TooLarge, as_ids
from neurolog.grounding.bindings import Bindings
from neurolog.grounding.relations import Relations
from neurolog.logic.clauses import NOT, Clause, is_negated, numbered
from neurolog.logic.terms import Indicator, Term, Var
from neurolog.problem.bias import Bias, Mode, Place

_RECALL = 100  # what `*` stands for, as in Progol
_MAX_CALLS = 5_000  # of one mode in one cycle
_MAX_LITERALS = 1_000
_FEW_ANSWERS = 4


class Entry(NamedTuple):
    """A literal of a bottom clause, with the mode that it came from."""

    template: Term  # the mode's, with its constants filled in
    places: tuple[Place, ...]  # those that are left
    variables: tuple[Var, ...]  # one for each place
    inputs: frozenset[Var]

    @property
    def literal(self) -> Term:
        return fill(self.template, self.variables)


class Bottom(NamedTuple):
    """Variables are `numbered` in order of appearance, so literals compare across examples."""

    head: Entry
    body: tuple[Entry, ...]  # a literal that several modes allow has an entry for each

    @property
    def clause(self) -> Clause:
        return Clause(self.head.literal, tuple(dict.fromkeys(e.literal for e in self.body)))


def body_modes(target: Indicator, bias: Bias) -> list[Mode]:
    """The modes to saturate with.

    A mode with no input would bring in its whole relation, so each of its outputs serves as the
    input in turn. With `negation` on, the background's modes also come negated.
    """
    modes = []
    for mode in bias.bodies[target]:
        places = mode.places
        modes.append(mode)
        if not _has_input(mode):
            for at, place in enumerate(places):
                if place.direction == "-":
                    turned = [*places[:at], replace(place, direction="+"), *places[at + 1 :]]
                    modes.append(Mode(fill(mode.template, turned), mode.recall))
    if bias.negation:
        tests = [m for m in modes if _has_input(m) and not is_negated(m.template)]
        modes += [Mode((NOT, m.template)) for m in tests if m.predicate not in bias.bodies]
    return list(dict.fromkeys(modes))


def bottom_clause(
    example: int,
    head: Mode,
    modes: Sequence[Mode],
    relations: Relations,
    depth: int,
    budget: Budget,
) -> Bottom | None:
    """Saturate the example, an atom of the universe, in `depth` cycles through the modes.

    Returns None if the example does not fit the head mode.
    """
    slots = [Var() for _ in head.places]
    match = Bindings.of_head(fill(head.template, slots), as_ids([example]), relations.universe)
    if not match.count:
        return None
    saturation = _Saturation(relations)
    top = saturation.entry(head, [int(match.columns[slot][0]) for slot in slots], usable="+")
    body: dict[Entry, None] = {}
    for _ in range(depth):
        for mode, calls in saturation.new_calls(modes):
            budget.check()
            answers = islice(saturation.answers(mode, calls), _MAX_LITERALS - len(body))
            body |= dict.fromkeys(saturation.entry(mode, row, usable="-") for row in answers)
    return Bottom(top, tuple(entry for entry in body if entry.literal != top.literal))


class _Saturation:
    def __init__(self, relations: Relations) -> None:
        self._relations = relations
        self._variables: dict[tuple[str, int], Var] = {}
        self._usable: dict[str, dict[int, None]] = {}  # by type, the terms that may be inputs
        self._called: set[tuple[Mode, tuple[int, ...]]] = set()

    def new_calls(self, modes: Iterable[Mode]) -> list[tuple[Mode, list[tuple[int, ...]]]]:
        """For each mode, the inputs known by now that it has not been called with."""
        found = []
        for mode in modes:
            choices = [self._usable.get(p.type, ()) for p in mode.places if p.direction == "+"]
            untried = (call for call in product(*choices) if (mode, call) not in self._called)
            if calls := list(islice(untried, _MAX_CALLS)):
                self._called.update((mode, call) for call in calls)
                found.append((mode, calls))
        return found

    def answers(self, mode: Mode, calls: list[tuple[int, ...]]) -> Iterator[list[int | None]]:
        """The terms in the mode's places, with None for what a negation leaves open."""
        places = {Var(): place for place in mode.places}
        if is_negated(mode.template) and any(p.direction == "#" for p in places.values()):
            return
        inputs = [slot for slot, place in places.items() if place.direction == "+"]
        table = Bindings(np.arange(len(calls)), dict(zip(inputs, as_ids(calls).T, strict=True)))
        try:
            table = table.join(fill(mode.template, places), self._relations)
        except TooLarge:
            return
        rank = np.arange(table.count) - table.origin.searchsorted(table.origin)
        table = table.take(rank < (mode.recall or _RECALL))
        if inputs or table.count <= _FEW_ANSWERS:
            for row in range(table.count):
                yield [int(table.columns[s][row]) if s in table.columns else None for s in places]

    def entry(self, mode: Mode, terms: Sequence[int | None], usable: str) -> Entry:
        """Terms become variables. Those in places of the `usable` direction may be inputs later."""
        leaves: list[Term] = []
        places, variables = [], []
        for place, term in zip(mode.places, terms, strict=True):
            if term is None:
                leaves.append(Var())
            elif place.direction == "#":
                leaves.append(self._relations.universe.terms[term])
            else:
                fresh = numbered(len(self._variables))
                leaves.append(place)
                places.append(place)
                variables.append(self._variables.setdefault((place.type, term), fresh))
                if place.direction == usable:
                    self._usable.setdefault(place.type, {})[term] = None
        inputs = frozenset(v for v, p in zip(variables, places, strict=True) if p.direction == "+")
        return Entry(fill(mode.template, leaves), tuple(places), tuple(variables), inputs)


def _has_input(mode: Mode) -> bool:
    return any(place.direction == "+" for place in mode.places)
