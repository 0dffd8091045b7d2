"""Lazy queries, with Python values in and out."""

from collections.abc import Iterator, Mapping
from typing import Any

from neurolog.api.arguments import as_text
from neurolog.api.values import to_prolog, to_python
from neurolog.engine.engine import Engine
from neurolog.errors import NeurologError, did_you_mean
from neurolog.logic.unification import substitute


def run_query(engine: Engine, goal: str, values: Mapping[str, object]) -> Iterator[dict[str, Any]]:
    """Reads the goal now, and runs it as answers are taken. The engine stays as it is."""
    read = engine.reader.term(as_text("a goal", goal))
    for name in values:
        if name not in read.names:
            hint = did_you_mean(name, read.names)
            raise NeurologError(f"the goal has no variable called {name}", hint=hint)
    given = {read.names[name]: to_prolog(value) for name, value in values.items()}
    wanted = [name for name in read.names if name not in values and not name.startswith("_")]
    # The engine returns a copy of the whole goal, so a last conjunct carries the wanted values.
    carrier = ("nonvar", ("values", *(read.names[name] for name in wanted)))
    answers = engine.fork().solve((",", substitute(read.term, given), carrier))
    return (
        {**values, **dict(zip(wanted, map(to_python, found[1:]), strict=True))}
        for _, _, (_, found) in answers
    )
