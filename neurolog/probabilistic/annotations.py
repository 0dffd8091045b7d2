"""What stands before `::`, and the random choices that it gives rise to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from neurolog.engine.arithmetic import evaluate
from neurolog.engine.errors import PrologError
from neurolog.engine.goals import is_compound
from neurolog.errors import Location, NeurologError
from neurolog.logic.terms import NIL, Term, Var, is_ground, split_list
from neurolog.syntax.writer import write_term

_EXCESS = 1e-6  # by which probabilities that were rounded when written may pass 1
_ROUNDING = 1e-12
_LARGEST_RANGE = 100_000


@dataclass(frozen=True, eq=False)
class Fixed:
    location: Location
    probabilities: tuple[float, ...] | None  # None if the clause's body computes them


@dataclass(frozen=True, eq=False)
class Learnable:
    """The outcomes that are `learned` share whatever the others leave."""

    location: Location
    probabilities: tuple[float, ...]
    learned: tuple[bool, ...]
    heads: tuple[Term, ...]


@dataclass(frozen=True, eq=False)
class Neural:
    location: Location
    network: str
    domain: tuple[Term, ...] | None  # None for a neural fact


Annotation: TypeAlias = Fixed | Learnable | Neural


class Choice(NamedTuple):
    """A random variable. Its outcomes are a clause's heads and then, if that can be, no head."""

    annotation: Annotation
    probabilities: tuple[float, ...] = ()  # unless a network gives them
    inputs: tuple[Term, ...] = ()  # of that network

    @property
    def size(self) -> int:
        if isinstance(self.annotation, Neural):
            return 2 if self.annotation.domain is None else len(self.annotation.domain)
        return len(self.probabilities)


def is_neural(label: Term) -> bool:
    return type(label) is tuple and label[0] == "nn"


def annotate(labels: Sequence[Term], heads: Sequence[Term], location: Location) -> Annotation:
    """The annotation of a clause with these heads."""
    if any(map(is_neural, labels)):
        if len(labels) > 1:
            raise NeurologError(
                "a neural predicate has one head", location, "list its outcomes: " + _NEURAL_FORMS
            )
        return _neural(labels[0], location)
    if any(type(label) is tuple and label[0] == "t" for label in labels):
        return _learnable(labels, heads, location)
    known = all(map(is_ground, labels))
    return Fixed(location, distribution(labels, location) if known else None)


def distribution(labels: Sequence[Term], location: Location) -> tuple[float, ...]:
    """The heads' probabilities, and what they leave if that is anything."""
    probabilities = [_probability(label, location) for label in labels]
    total = _total(probabilities, location)
    if total < 1 - _ROUNDING:
        return (*probabilities, 1 - total)
    return tuple(probability / total for probability in probabilities)


def _probability(label: Term, location: Location) -> float:
    try:
        value = evaluate(label)
    except (PrologError, OverflowError):
        if not is_ground(label):
            hint = "bind it in the clause's body, or in the call"
            raise NeurologError("this probability is not known yet", location, hint) from None
        hint = "before `::` write a number, an arithmetic expression, t(...) or nn(...)"
        raise NeurologError(f"{write_term(label)} is not a probability", location, hint) from None
    if not -_ROUNDING <= value <= 1 + _ROUNDING:
        message = f"the probability {write_term(value)} is out of range"
        raise NeurologError(message, location, "a probability lies between 0 and 1")
    return min(1.0, max(0.0, float(value)))


def _total(probabilities: Sequence[float], location: Location) -> float:
    total = math.fsum(probabilities)
    if total > 1 + _EXCESS:
        hint = "at most one head is chosen, so they sum to 1 or less"
        raise NeurologError(f"these probabilities sum to {total:.8g}", location, hint)
    return total


def _learnable(labels: Sequence[Term], heads: Sequence[Term], location: Location) -> Learnable:
    learned = [is_compound(label, "t", 1) for label in labels]
    starts = [label[1] if free else label for label, free in zip(labels, learned, strict=True)]
    unknown = [free and type(start) is Var for start, free in zip(starts, learned, strict=True)]
    given = [
        0.0 if blank else _probability(start, location)
        for start, blank in zip(starts, unknown, strict=True)
    ]
    left = max(0.0, 1 - _total(given, location))
    # A lone parameter can only move if "no head" takes up the slack.
    alone = sum(learned) == 1
    may_be_none = alone or (not any(unknown) and left > _EXCESS)
    share = left / (sum(unknown) + may_be_none or 1)
    probabilities = [share if blank else p for p, blank in zip(given, unknown, strict=True)]
    if may_be_none:
        probabilities.append(share)
        learned.append(True)
    return Learnable(location, tuple(probabilities), tuple(learned), tuple(heads))


_NEURAL_FORMS = "nn(net, [X], Y, [a, b]) :: p(X, Y), or nn(net, [X]) :: p(X) for a fact"


def _neural(label: Term, location: Location) -> Neural:
    match label:
        case ("nn", str(network), inputs) if _items(inputs):
            return Neural(location, network, None)
        case ("nn", str(network), inputs, Var(), values) if _items(inputs) and is_ground(values):
            if domain := [value for item in _ranged(_items(values)) for value in _expanded(item)]:
                return Neural(location, network, tuple(domain))
    raise NeurologError("this is not a neural annotation", location, "write " + _NEURAL_FORMS)


def _items(term: Term) -> list[Term]:
    items, tail = split_list(term)
    return items if tail == NIL else []


def _ranged(items: list[Term]) -> list[Term]:
    """DeepProbLog's paper writes a range as [0, ..., 9]."""
    match items:
        case [*first, int(low), "...", int(high)]:
            return [*first, ("..", low, high)]
    return items


def _expanded(item: Term) -> Sequence[Term]:
    match item:
        case ("..", int(low), int(high)) if high - low < _LARGEST_RANGE:
            return range(low, high + 1)
    return [item]
