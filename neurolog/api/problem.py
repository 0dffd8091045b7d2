"""The public `Problem`."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from neurolog.api.arguments import as_named, as_path, as_text
from neurolog.api.functions import define_function
from neurolog.api.queries import run_query
from neurolog.api.rows import read_tables
from neurolog.logic.terms import indicator
from neurolog.problem.draft import Draft
from neurolog.problem.loading import read_draft
from neurolog.syntax.source import Source


class Problem:
    """Background knowledge and examples, from any mix of sources. It never changes once built.

    paths: files or folders, in any format that `neurolog learn` reads.
    text: the contents of a problem file.
    facts, pos, neg: rows of values by predicate name, as in `{"parent": [("ann", "bob")]}`.
        A predicate with examples here is a target.
    functions: predicates written in Python: tests, as in `{"even": lambda n: n % 2 == 0}`,
        or with outputs after the parameters, as in `{"double/2": lambda n: 2 * n}`.
    """

    def __init__(
        self,
        *paths: str | os.PathLike[str],
        text: str | None = None,
        facts: Mapping[str, Iterable[Any]] | None = None,
        pos: Mapping[str, Iterable[Any]] | None = None,
        neg: Mapping[str, Iterable[Any]] | None = None,
        functions: Mapping[str, Callable[..., Any]] | None = None,
    ) -> None:
        files = [as_path(path) for path in paths]
        self._draft = draft = Draft(files[0] if files else "the problem")
        # Data come first, since the directives of a text may call them.
        for fact in read_tables("facts", facts):
            draft.add_clause(fact)
        for key, function in as_named("functions", functions, '{"upper/2": str.upper}').items():
            define_function(draft.engine, key, function)
        for file in files:
            read_draft(file, into=draft)
        if text is not None:
            read_draft(Source("text", as_text("text", text)), into=draft)
        for what, tables, label in (("pos", pos, 1), ("neg", neg, 0)):
            for atom in read_tables(what, tables):
                draft.add_target(indicator(atom))
                draft.add_example(atom, label)

    @property
    def warnings(self) -> list[str]:
        """What was odd in the sources, such as a directive that failed."""
        return [str(notice) for notice in (*self._draft.engine.notices, *self._draft.notices)]

    def query(self, goal: str, /, **values: Any) -> Iterator[dict[str, Any]]:
        """The answers that the background gives, lazily. Keywords give variables their values."""
        return run_query(self._draft.engine, goal, values)

    def __repr__(self) -> str:
        predicates, examples = len(self._draft.engine.predicates()), len(self._draft.examples)
        return f"<neurolog.Problem: {predicates} predicates, {examples} examples>"
