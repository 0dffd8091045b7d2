"""Draws what why/1 and why_not/1 find."""

from collections.abc import Iterator
from itertools import islice

from neurolog.engine.engine import Engine
from neurolog.engine.errors import type_error
from neurolog.engine.proofs import Failure, Proof, why, why_not
from neurolog.logic.terms import Term, is_callable, variables
from neurolog.syntax.listing import write_clause
from neurolog.syntax.writer import write_term

_MOST_LINES = 300
_DEEPEST = 50
_WIDEST = 200


def explain(engine: Engine, request: Term) -> tuple[str, bool]:
    """The text for why(Goal) or why_not(Goal), and whether Goal fared as the question assumed."""
    question, goal = request
    if not is_callable(goal):
        raise type_error("callable", goal)
    shown = _show(engine, goal)
    if question == "why":
        if proof := why(engine, goal):
            return _limited(_draw(engine, proof)), True
        return f"% there is no proof; why_not({shown}) shows where it fails", False
    if failures := why_not(engine, goal):
        return _limited(_list_failures(engine, shown, failures)), True
    return f"% it does succeed; why({shown}) shows how", False


def _limited(lines: Iterator[str]) -> str:
    text = "\n".join(islice(lines, _MOST_LINES))
    return f"{text}\n% cut short; ask about one of these goals" if next(lines, None) else text


def _draw(engine: Engine, root: Proof) -> Iterator[str]:
    stack = [(root, "", "", 0)]
    while stack:
        proof, branch, margin, depth = stack.pop()
        yield branch + _show(engine, proof.goal)
        if proof.children and depth == _DEEPEST:
            yield f"{margin}└─ ..."
            continue
        for place, child in enumerate(reversed(proof.children)):
            fork, rail = ("├─ ", "│  ") if place else ("└─ ", "   ")
            stack.append((child, margin + fork, margin + rail, depth + 1))


def _list_failures(engine: Engine, goal: str, failures: list[Failure]) -> Iterator[str]:
    yield f"{goal} fails"
    for number, failure in enumerate(failures, 1):
        fork, rail = ("└─ ", "   ") if number == len(failures) else ("├─ ", "│  ")
        if failure.clause is None:
            yield fork + _clipped(failure.reason)
            continue
        first, *rest = write_clause(failure.clause, engine.reader.operators).split("\n")
        place = failure.location
        yield fork + _clipped(first) + (f"  % {place.file}:{place.line}" if place else "")
        yield from (rail + _clipped(line) for line in rest)
        yield f"{rail}└─ {_clipped(failure.reason)}"


def _show(engine: Engine, goal: Term) -> str:
    names = dict.fromkeys(variables(goal), "_")
    return _clipped(write_term(goal, engine.reader.operators, spacing=True, names=names))


def _clipped(text: str) -> str:
    return text if len(text) <= _WIDEST else text[:_WIDEST] + "..."
