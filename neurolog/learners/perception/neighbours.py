"""The programs that differ from a given one by a clause or a literal."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from neurolog.candidates.literals import agree, fill, signature, within_limits
from neurolog.learners.program import Program
from neurolog.logic.clauses import NOT, Clause, is_negated
from neurolog.logic.terms import Indicator, Term, Var, arguments, indicator, make_term, variables
from neurolog.problem.bias import Bias
from neurolog.problem.modes import called
from neurolog.problem.problem import Problem


def neighbours(program: Program, others: Sequence[Program], problem: Problem) -> Iterator[Program]:
    """A new clause has one literal, or comes from one of the other programs."""
    clauses, bias = program.clauses, problem.bias
    for place, clause in enumerate(clauses):
        before, after = clauses[:place], clauses[place + 1 :]
        yield replace(program, clauses=(*before, *after))
        shorter = list(_shorter(clause))
        for changed in (
            *shorter,
            *(c for each in (clause, *shorter) for c in _longer(each, problem)),
        ):
            yield replace(program, clauses=(*before, changed.canonical(), *after))
    if bias.max_clauses is not None and len(clauses) >= bias.max_clauses:
        return
    for other in (*others, *_single_literals(problem)):
        tabled = tuple(dict.fromkeys(program.tabled + other.tabled))
        redefined = tuple(dict.fromkeys(program.redefined + other.redefined))
        for added in other.clauses:
            if added not in clauses:
                yield Program((*clauses, added), tabled, redefined)


def _single_literals(problem: Problem) -> Iterator[Program]:
    for name, arity in problem.targets:
        bare = Clause(make_term(name, [Var() for _ in range(arity)]))
        yield from (Program((clause.canonical(),)) for clause in _longer(bare, problem))


def _shorter(clause: Clause) -> Iterator[Clause]:
    """A literal may go unless it binds a variable that later ones need."""
    for place, literal in enumerate(clause.body):
        before, after = clause.body[:place], clause.body[place + 1 :]
        fresh = set(variables(literal)).difference(variables(("", clause.head, *before)))
        if fresh.isdisjoint(variables(("", *after))):
            yield Clause(clause.head, (*before, *after))


def _longer(clause: Clause, problem: Problem) -> Iterator[Clause]:
    bias, types = problem.bias, _types(clause, problem.bias)
    for literal in _literals(clause.predicate, types, problem):
        longer = Clause(clause.head, (*clause.body, literal))
        if literal not in clause.body and within_limits(
            longer, _types(longer, bias).values(), bias
        ):
            yield longer


def _literals(target: Indicator, types: dict[Var, str], problem: Problem) -> Iterator[Term]:
    """Calls of the background that share a variable with the clause."""
    for mode in problem.bias.bodies[target]:
        if called(mode) in problem.targets or any(p.direction == "#" for p in mode.places):
            continue
        options = (
            [var for var in types if agree(types[var], place.type)]
            + [Var()] * (place.direction == "-")
            for place in mode.places
        )
        for chosen in product(*options):
            known, literal = [var in types for var in chosen], fill(mode.template, chosen)
            if any(known) or not known:
                yield literal
            if all(known) and problem.bias.negation and not is_negated(literal):
                yield (NOT, literal)


def _types(clause: Clause, bias: Bias) -> dict[Var, str]:
    found: dict[Var, str] = {}
    for atom in (clause.head, *(literal for literal in clause.body if not is_negated(literal))):
        for part, place in zip(
            arguments(atom), signature(indicator(atom), bias).places, strict=True
        ):
            if type(part) is Var:
                found.setdefault(part, place.type)
    return found
