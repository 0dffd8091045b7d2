"""Orders the bodies of a program so that every call has its inputs, helpers' calls included."""

from collections.abc import Sequence
from typing import TypeAlias

from neurolog.grounding.relations import input_positions
from neurolog.logic.clauses import Clause, atom_of, is_negated
from neurolog.logic.terms import Indicator, Term, Var, arguments, indicator, variables
from neurolog.problem.bias import Bias

Known: TypeAlias = frozenset[int]  # the arguments that are bound in a call


class Flow:
    def __init__(self, bias: Bias) -> None:
        self._inputs: dict[Indicator, list[Known]] = {}
        for mode in (mode for modes in bias.bodies.values() for mode in modes):
            self._inputs.setdefault(mode.predicate, []).append(frozenset(input_positions(mode)))
        self._heads = {m.predicate: frozenset(input_positions(m)) for m in reversed(bias.heads)}

    def ordered(self, clauses: Sequence[Clause]) -> list[Clause] | None:
        """None if no order was found. Each predicate is ordered for the least that it is given."""
        defined = dict.fromkeys(clause.predicate for clause in clauses)
        given = {p: self._heads.get(p, frozenset(range(p.arity))) for p in defined}
        while True:
            before = dict(given)
            result = []
            for clause in clauses:
                body = self._body(clause, given)
                if body is None:
                    return None
                result.append(Clause(clause.head, body))
            if given == before:
                return result

    def _body(self, clause: Clause, given: dict[Indicator, Known]) -> tuple[Term, ...] | None:
        """Also lowers what the learned predicates that it calls are `given`."""
        args = arguments(clause.head)
        bound = set(variables(("", *(args[at] for at in given[clause.predicate]))))
        waiting = [literal for literal in clause.body if not is_negated(literal)]
        body = []
        while waiting:
            ready = [literal for literal in waiting if self._is_ready(literal, bound, given)]
            if not ready:
                return None
            literal = min(ready, key=lambda literal: _urgency(literal, bound, given))
            if indicator(literal) in given:
                given[indicator(literal)] &= _known(literal, bound)
            waiting.remove(literal)
            body.append(literal)
            bound.update(variables(literal))
        for literal in filter(is_negated, clause.body):
            others = ("", clause.head, *(other for other in clause.body if other is not literal))
            shared = set(variables(others)).intersection(variables(literal))
            if not bound >= shared or not self._is_ready(atom_of(literal), bound, given):
                return None
            if indicator(atom_of(literal)) in given:
                given[indicator(atom_of(literal))] &= _known(atom_of(literal), bound)
            last = max((at for at, g in enumerate(body) if shared & set(variables(g))), default=-1)
            body.insert(last + 1, literal)
        return tuple(body) if bound.issuperset(variables(clause.head)) else None

    def _is_ready(self, atom: Term, bound: set[Var], learned: dict[Indicator, Known]) -> bool:
        predicate, known = indicator(atom), _known(atom, bound)
        if predicate not in learned:
            return any(inputs <= known for inputs in self._inputs.get(predicate, [frozenset()]))
        if any(type(argument) is tuple for argument in arguments(atom)):
            return False  # goals could grow for ever
        # A head with no output has no declared direction, and any call may be made.
        inputs = self._heads.get(predicate, frozenset())
        return len(inputs) == predicate.arity or inputs <= known


def _known(atom: Term, bound: set[Var]) -> Known:
    args = arguments(atom)
    return frozenset(at for at, arg in enumerate(args) if bound.issuperset(variables(arg)))


def _urgency(literal: Term, bound: set[Var], learned: dict[Indicator, Known]) -> tuple[bool, ...]:
    """What shares a variable comes first, and of that the background; else chains stay in order."""
    return bound.isdisjoint(variables(literal)), indicator(literal) in learned
