"""Background with probabilities or networks before `::`, and the plain worlds that it allows."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from neurolog.engine.arithmetic import evaluate
from neurolog.engine.engine import Engine
from neurolog.engine.errors import PrologError
from neurolog.engine.goals import is_compound
from neurolog.logic.terms import Indicator, Term, indicator, is_callable
from neurolog.syntax.reader import ReadTerm

# From the probabilities of a clause's heads, to the places of those that hold.
Pick: TypeAlias = Callable[[Sequence[float]], Iterable[int]]

_NECKS = (":-", "<-")


class Head(NamedTuple):
    label: Term
    atom: Term
    body: Term

    @property
    def is_neural(self) -> bool:
        return type(self.label) is tuple and self.label[0] == "nn"


def annotated_heads(clause: Term) -> list[Head]:
    """The alternatives of a clause such as `0.3::a; 0.7::b :- c`. A plain clause has none."""
    has_body = any(is_compound(clause, neck, 2) for neck in _NECKS)
    rest, body = clause[1:] if has_body else (clause, "true")
    parts = []
    while is_compound(rest, ";", 2):
        _, part, rest = rest
        parts.append(part)
    return [Head(part[1], part[2], body) for part in (*parts, rest) if is_compound(part, "::", 2)]


def likeliest(probabilities: Sequence[float]) -> Iterator[int]:
    if (most := max(probabilities)) >= 1 - sum(probabilities):
        yield probabilities.index(most)


def possible(probabilities: Sequence[float]) -> Iterator[int]:
    return (place for place, probability in enumerate(probabilities) if probability)


@dataclass(frozen=True)
class Uncertain:
    certain: Engine  # the rest of the background
    clauses: tuple[ReadTerm, ...]

    @property
    def heads(self) -> list[Head]:
        found = (head for clause in self.clauses for head in annotated_heads(clause.term))
        return [head for head in found if is_callable(head.atom)]

    @property
    def predicates(self) -> list[Indicator]:
        return list(dict.fromkeys(indicator(head.atom) for head in self.heads))

    def world(self, pick: Pick) -> Engine:
        """A plain background with the heads that are picked. Neural predicates have no clauses."""
        engine = self.certain.fork()
        for predicate in self.predicates:
            engine.declare(predicate)
        for clause in self.clauses:
            heads = annotated_heads(clause.term)
            if not heads[0].is_neural:
                for place in pick([_probability(head.label, len(heads)) for head in heads]):
                    _, atom, body = heads[place]
                    engine.add_clause(
                        atom if body == "true" else (":-", atom, body), clause.location
                    )
        return engine


def _probability(label: Term, heads: int) -> float:
    """One that is still unknown, as in t(_) or where the body computes it, is an even share."""
    try:
        return float(evaluate(label[1] if is_compound(label, "t", 1) else label))
    except (PrologError, OverflowError):
        return 1 / heads
