"""Which arguments of a target are raw inputs, and which neural predicates give them values."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from neurolog.learners.perception.senses import Perception, Reading, Sense
from neurolog.logic.terms import NIL, Indicator, Term, indicator, split_list
from neurolog.problem.problem import Example, Problem

Readings: TypeAlias = Mapping[Sense, Mapping[Term, Reading]]


class Slot(NamedTuple):
    """A value in an example: a plain argument, or what one sense reads in a raw one."""

    argument: int  # counted from 1
    sense: Sense | None = None
    is_list: bool = False

    def value(self, atom: Term, readings: Readings) -> Term:
        """A tuple of values, for a list."""
        term = atom[self.argument]
        if self.sense is None:
            return term
        read = readings[self.sense]
        if self.is_list:
            return tuple(read[item].value for item in split_list(term)[0])
        return read[term].value


class Layout(NamedTuple):
    target: Indicator
    slots: tuple[Slot, ...]
    examples: tuple[Example, ...]


def layouts(problem: Problem, perception: Perception, readings: Readings) -> list[Layout]:
    """One for each target, or none unless each has raw arguments, and senses that read them all."""
    found = []
    for target in problem.targets:
        examples = tuple(e for e in problem.examples if indicator(e.atom) == target)
        slots = [
            _slots(n, [example.atom[n] for example in examples], perception, readings)
            for n in range(1, target.arity + 1)
        ]
        if not all(slots) or not any(own[0].sense for own in slots):
            return []
        found.append(Layout(target, tuple(slot for own in slots for slot in own), examples))
    return found


def _slots(
    argument: int, terms: Sequence[Term], perception: Perception, readings: Readings
) -> list[Slot]:
    if not perception.raw_in(terms):
        return [Slot(argument)]
    lists = list(map(split_list, terms))
    is_list = all(tail == NIL for _, tail in lists)
    items = [item for own, _ in lists for item in own] if is_list else terms
    return [
        Slot(argument, sense, is_list)
        for sense, read in readings.items()
        if sense.is_reader and all(item in read for item in items)
    ]
