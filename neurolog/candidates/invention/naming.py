"""Names for invented predicates."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from neurolog.logic.clauses import NOT, Clause, is_negated
from neurolog.logic.terms import Indicator, Term, arguments, indicator, make_term
from neurolog.problem.problem import Problem

_INVENTED = re.compile(r"inv\d+")


def spare_names(problem: Problem) -> Iterator[str]:
    """inv1, inv2 and so on, but none that the user has."""
    known = (*problem.background.predicates(), *problem.targets, *problem.bias.invented)
    taken = {predicate.name for predicate in known}
    return (name for number in count(1) if (name := f"inv{number}") not in taken)


def helpers_of(clauses: Sequence[Clause], problem: Problem) -> list[Indicator]:
    defined = dict.fromkeys(clause.predicate for clause in clauses)
    return [predicate for predicate in defined if predicate not in problem.targets]


def with_final_names(clauses: Sequence[Clause], problem: Problem) -> list[Clause]:
    """Helpers take the names that `invent/1` offers, and the others are numbered from 1."""
    helpers = helpers_of(clauses, problem)
    offered = [name for name in problem.bias.invented if name not in helpers]
    spare, names = spare_names(problem), {}
    for helper in helpers:
        if _INVENTED.fullmatch(helper.name) and helper not in problem.bias.invented:
            hint = next((name for name in offered if name.arity == helper.arity), None)
            offered = [name for name in offered if name != hint]
            names[helper] = hint.name if hint else next(spare)
    return _renamed(clauses, names)


def with_shared_names(programs: Sequence[Sequence[Clause]], problem: Problem) -> list[list[Clause]]:
    """Renames helpers so that, across the programs, one name has one definition."""
    spare = spare_names(problem)
    known: dict[frozenset[Clause], str] = {}
    result = []
    for program in programs:
        names: dict[Indicator, str] = {}
        waiting = {
            helper: [clause for clause in program if clause.predicate == helper]
            for helper in helpers_of(program, problem)
        }
        while waiting:  # helpers that call no other come first; none calls another in a cycle
            helper = next(
                helper
                for helper, own in waiting.items()
                if all(p == helper or p not in waiting for c in own for p in c.calls())
            )
            own = _renamed(waiting.pop(helper), names | {helper: ""})
            definition = frozenset(clause.canonical() for clause in own)
            names[helper] = known.get(definition) or known.setdefault(definition, next(spare))
        result.append(_renamed(program, names))
    return result


def _renamed(clauses: Sequence[Clause], names: Mapping[Indicator, str]) -> list[Clause]:
    def rename(literal: Term) -> Term:
        if is_negated(literal):
            return (NOT, rename(literal[1]))
        predicate = indicator(literal)
        return make_term(names.get(predicate, predicate.name), arguments(literal))

    return [Clause(rename(clause.head), tuple(map(rename, clause.body))) for clause in clauses]
