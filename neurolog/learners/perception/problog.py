"""A problem's background and some clauses as one ProbLog program, and its exact verdicts."""

import copy
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import reduce

from neurolog.engine.engine import Engine
from neurolog.errors import NeurologError
from neurolog.logic.terms import Term, Var, make_term
from neurolog.probabilistic.annotations import Neural
from neurolog.probabilistic.program import PROLOG_DIVISION
from neurolog.probabilistic.program import Program as ProbLog
from neurolog.probabilistic.shapes import Question, Shapes
from neurolog.problem.problem import Example, Problem
from neurolog.problem.uncertain import heads_and_body, likeliest
from neurolog.syntax.reader import ReadTerm
from neurolog.syntax.source import Source

SECONDS_PER_QUERY = 20.0


def as_problog(problem: Problem, clauses: Iterable[Term] = ()) -> ProbLog:
    certain = problem.uncertain.certain if problem.uncertain else problem.background
    plain: list[Term] = []
    for predicate in certain.predicates():
        head = make_term(predicate.name, (Var() for _ in range(predicate.arity)))
        plain += certain.clauses(predicate) or [(":-", head, "fail")]
    source = Source(problem.name, "")

    def as_read(term: Term) -> ReadTerm:
        return ReadTerm(term, {}, source, 0, certain.reader)

    annotated = problem.uncertain.clauses if problem.uncertain else ()
    # The searches run the background as Prolog, so its arithmetic must stay Prolog's here too.
    read = [as_read(PROLOG_DIVISION), *annotated, *map(as_read, (*plain, *clauses))]
    program = ProbLog.load([], clauses=read)
    for predicate, step in certain.database.functions.items():
        if predicate not in program.statements:  # or it only keeps a REPL's goals from calling it
            program.engine.database.define(predicate, step)
    return program


def refuse_networks(program: ProbLog) -> None:
    for annotation in program.annotations:
        if isinstance(annotation, Neural):
            hint = f'in Python, call neurolog.learn(..., networks={{"{annotation.network}": net}})'
            message = f"this needs the network {annotation.network}"
            raise NeurologError(message, annotation.location, hint)


def probabilities(
    engine: Engine, problem: Problem, examples: Iterable[Example]
) -> Iterator[float | NeurologError]:
    """Of each example, by the clauses that the engine holds beyond the problem's background."""
    added = (
        clause
        for predicate in engine.predicates()
        for clause in engine.clauses(predicate)[len(problem.background.clauses(predicate)) :]
    )
    program = as_problog(problem, added)
    refuse_networks(program)
    shapes = Shapes(program, SECONDS_PER_QUERY)
    for example in examples:
        try:
            shapes.seconds = min(SECONDS_PER_QUERY, engine.budget.remaining)
            diagram, choices, _ = shapes.of(Question(example.atom, location=example.location))
            yield sum(diagram.conditional([choice.probabilities for choice in choices]) or ())
        except NeurologError as error:
            yield error


def with_probabilities(problem: Problem, learned: Sequence[Sequence[float]]) -> Problem:
    """Each clause that has a t(...) gets the next of these distributions in its place."""
    if not learned or not problem.uncertain:
        return problem
    distributions, clauses = iter(learned), []
    for clause in map(copy.copy, problem.uncertain.clauses):
        heads, body = heads_and_body(clause.term)
        if any(head.is_learnable for head in heads):
            parts: list[Term] = [
                ("::", probability, ("\\+", head.atom) if head.denies else head.atom)
                for probability, head in zip(next(distributions), heads, strict=False)
            ]
            either = reduce(lambda rest, part: (";", part, rest), reversed(parts))
            clause.term = (":-", either, body)
        clauses.append(clause)
    uncertain = replace(problem.uncertain, clauses=tuple(clauses))
    return replace(problem, background=uncertain.world(likeliest), uncertain=uncertain)
