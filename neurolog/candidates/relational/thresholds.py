"""Literals that compare a number with a learned constant."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from neurolog.candidates.literals import fill
from neurolog.candidates.relational.frame import group_starts
from neurolog.candidates.relational.rules import Literal
from neurolog.errors import NeurologError
from neurolog.grounding.arrays import Floats, Mask
from neurolog.grounding.evidence import Evidence
from neurolog.grounding.relations import Relations
from neurolog.grounding.tables import COMPARISONS, FactTable
from neurolog.logic.terms import Term, Var, arguments, subterms
from neurolog.problem.bias import Mode, Place
from neurolog.problem.modes import called

_CUTS = 12
_LARGEST = 1e15  # below this, a float holds every integer


class Comparer(NamedTuple):
    """A mode of one number and one constant, which acts as a comparison."""

    mode: Mode
    operator: str  # with the variable on its left
    floats_only: bool = False
    guarded: bool = False  # whether its type has values that are not numbers

    @property
    def upward(self) -> bool:
        return self.operator in (">", ">=")

    @property
    def closed_above(self) -> bool:
        """Whether a limit goes with the numbers above it."""
        return self.operator in (">=", "<")

    def holds(self, numbers: Floats, limits: Floats) -> Mask:
        """[row, limit]"""
        return np.asarray(COMPARISONS[self.operator](numbers[:, None], limits))

    def limit_between(self, low: float, high: float) -> float:
        """The roundest constant that parts these two numbers."""
        return round_between(low, high, closed_above=self.closed_above)

    def literal(self, var: Var, kind: str, limit: float) -> Literal:
        whole = limit.is_integer() and abs(limit) < _LARGEST and not self.floats_only
        constant = int(limit) if whole else limit
        values = (var if place.direction == "+" else constant for place in self.mode.places)
        guard = ("number", var) if self.guarded else None
        return Literal(fill(self.mode.template, values), (var,), ((var, kind),), 0, guard, self)


def round_between(low: float, high: float, *, closed_above: bool) -> float:
    """The number with the fewest digits in (low, high], or else in [low, high)."""
    middle = low / 2 + high / 2
    if math.isfinite(middle):
        largest = math.floor(math.log10(max(abs(low), abs(high)))) + 1
        for exponent in range(min(largest, 300), max(largest - 17, -300), -1):
            for step in (10.0**exponent, 10.0**exponent / 2):
                nearest = round(middle / step)
                for count in (nearest, nearest + 1, nearest - 1):
                    limit = round(count * step, 1 - exponent) + 0.0
                    if low < limit <= high if closed_above else low <= limit < high:
                        return limit
    return high if closed_above else low


def gaps(numbers: Floats) -> list[tuple[float, float]]:
    """Pairs of neighbouring values, spread evenly over the rows."""
    ordered = np.sort(numbers[np.isfinite(numbers)])
    steps = (ordered[1:] != ordered[:-1]).nonzero()[0]
    if len(steps) > _CUTS:
        wanted = np.arange(1, _CUTS + 1) * len(ordered) / (_CUTS + 1)
        nearest = steps.take(steps.searchsorted(wanted), mode="clip")
        steps = nearest[group_starts(nearest)]
    return list(zip(ordered[steps].tolist(), ordered[steps + 1].tolist(), strict=True))


def as_comparer(mode: Mode, relations: Relations) -> Comparer | None:
    """Recognises a comparison, whatever it is called, by what it answers on a few numbers."""
    directions = sorted(place.direction for place in mode.places)
    has_number = any(type(part) in (int, float) for part in subterms(mode.template))
    if directions != ["#", "+"] or has_number or isinstance(relations[called(mode)], FactTable):
        return None
    numbers = [-7, 0, 2, 3, 1000]
    for kind in (int, float):
        pairs = [(kind(left), kind(right)) for left in numbers for right in numbers]
        answers = [_succeeds(mode, pair, relations) for pair in pairs]
        for operator, compare in COMPARISONS.items():
            if answers == [compare(*pair) for pair in pairs]:
                return Comparer(mode, operator, floats_only=kind is float)
    return None


def _succeeds(mode: Mode, pair: tuple[Term, Term], relations: Relations) -> bool:
    goal = fill(mode.template, (pair[place.direction == "#"] for place in mode.places))
    try:
        return relations.engine.proves(goal, relations.limits)
    except NeurologError:
        return False


def built_in_comparers(kind: str, modes: Sequence[Mode], evidence: Evidence) -> list[Comparer]:
    guarded = any(np.isnan(numbers).any() for numbers in _stored(kind, modes, evidence))
    places = Place("+", kind), Place("#", kind)
    return [Comparer(Mode((name, *places)), name, guarded=guarded) for name in (">=", "=<")]


def _stored(kind: str, modes: Sequence[Mode], evidence: Evidence) -> Iterator[Floats]:
    for mode in modes:
        table = evidence.relations[called(mode)]
        for at, place in enumerate(arguments(mode.template)):
            if isinstance(table, FactTable) and type(place) is Place and place.type == kind:
                yield evidence.universe.numbers(table.columns[at])
