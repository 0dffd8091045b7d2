"""The examples that the program gets wrong: each with its proof, or with why there is none."""

from collections.abc import Collection, Iterator, Sequence
from itertools import count
from xml.etree.ElementTree import Element

from neurolog.budget import Budget, OutOfTime
from neurolog.engine.proofs import Failure, Proof, why, why_not
from neurolog.errors import NeurologError
from neurolog.evaluation.report.markup import Content, note, tag
from neurolog.evaluation.report.trials import Trial
from neurolog.learners.program import Program, Verdict, example_limits, held_to
from neurolog.logic.terms import Indicator, Term, indicator, variables
from neurolog.problem.interpretations import with_own_facts
from neurolog.problem.problem import Problem
from neurolog.syntax.listing import write_clause
from neurolog.syntax.writer import write_term

_KINDS = {"fp": "Negatives proved", "fn": "Positives missed", "stuck": "Stuck"}
_MOST_EXPLAINED = 20  # of each kind
_MOST_NAMED = 500
_MOST_GOALS = 60  # in one proof
_WIDEST = 300
_SECONDS = 5.0  # at most, for the explanations of one kind


def mistakes_of(trial: Trial, program: Program, budget: Budget) -> Iterator[Content]:
    if not trial.score.mistakes:
        yield note(f"None among the {trial.name} examples.")
    for kind, title in _KINDS.items():
        if wrong := [verdict for verdict in trial.score.mistakes if verdict.kind == kind]:
            yield tag("h3", f"{title} ", tag("span.note", f"{len(wrong):,} in {trial.name}"))
            problem = held_to(trial.problem, budget.share(0.5).at_most(_SECONDS))
            yield tag("div.card.mistakes", _listed(wrong, program, problem))


def _listed(wrong: Sequence[Verdict], program: Program, problem: Problem) -> Iterator[Element]:
    budget, done = problem.background.budget, 0
    while done < min(len(wrong), _MOST_EXPLAINED) and not budget.expired:
        verdict = wrong[done]
        explanation = tag("div", _explained(verdict, program, problem))
        opened = {} if done else {"open": ""}
        yield tag("details", tag("summary", _named(verdict)), explanation, **opened)
        done += 1
    if rest := wrong[done:]:
        names = tag("ul.names", (tag("li", _named(verdict)) for verdict in rest[:_MOST_NAMED]))
        unnamed = note(f"and {len(rest) - _MOST_NAMED:,} more") if rest[_MOST_NAMED:] else None
        summary = tag("summary", f"{len(rest):,} more, without explanations")
        yield tag("details", summary, tag("div", names, unnamed))


def _named(verdict: Verdict) -> Content:
    place = verdict.example.location
    return _goal(verdict.example.atom), tag("span.note", f" line {place.line}") if place else None


def _explained(verdict: Verdict, program: Program, problem: Problem) -> Element:
    if verdict.error:
        return tag("pre", _clipped(verdict.error.message))
    engine = with_own_facts(program.over(problem.background), [verdict.example])
    limits = example_limits(problem)
    learned = {*problem.targets, *(clause.predicate for clause in program.clauses)}
    try:
        if verdict.proved and (proof := why(engine, verdict.example.atom, limits)):
            return tag("ul.tree", _branches([proof], count(1), learned))
        if failures := why_not(engine, verdict.example.atom, limits):
            return tag("ul.failures", map(_failure, failures))
    except NeurologError as error:
        return note(f"Tracing it went wrong: {_clipped(error.message)}")
    except OutOfTime:
        return note("Not traced in time.")
    return note("It fared differently when it was run again.")


def _branches(
    proofs: Sequence[Proof], numbers: Iterator[int], learned: Collection[Indicator] | None
) -> list[Element]:
    """Proofs inside the background are folded away, unless `learned` is None."""
    items: list[Element] = []
    for proof in proofs:
        if next(numbers) > _MOST_GOALS:
            return [*items, tag("li.note", "and so on")]
        goal = _goal(proof.goal)
        if not proof.children:
            items.append(tag("li", goal))
        elif learned is None or indicator(proof.goal) in learned:
            items.append(tag("li", goal, tag("ul", _branches(proof.children, numbers, learned))))
        else:
            below = tag("ul", _branches(proof.children, count(1), None))
            items.append(tag("li", tag("details", tag("summary", goal), below)))
    return items


def _failure(failure: Failure) -> Element:
    clause = None if failure.clause is None else tag("pre", write_clause(failure.clause))
    return tag("li", clause, tag("p.reason", _clipped(failure.reason)))


def _goal(goal: Term) -> Element:
    names = dict.fromkeys(variables(goal), "_")
    return tag("code", _clipped(write_term(goal, spacing=True, names=names)))


def _clipped(text: str) -> str:
    return text if len(text) <= _WIDEST else text[:_WIDEST] + "..."
