"""The public `Result`."""

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from neurolog.api.arguments import as_path
from neurolog.api.problem import Problem
from neurolog.api.queries import run_query
from neurolog.engine.engine import Engine
from neurolog.errors import NeurologError
from neurolog.problem.building import build_examples
from neurolog.problem.loading import load_examples

if TYPE_CHECKING:
    from neurolog.learners.learning import Learned
    from neurolog.learners.program import Program


class Result:
    """What `learn` returns. It is false if nothing was learned, and `failure` then says why."""

    def __init__(self, learned: "Learned") -> None:
        self._learned = learned

    @property
    def program(self) -> str:
        """The learned clauses as Prolog text, or "" if nothing was learned."""
        return str(self._learned.program) if self else ""

    @property
    def size(self) -> int:
        """The number of literals in the program, heads included."""
        return self._learned.program.size if self else 0

    @property
    def train(self) -> dict[str, float]:
        """`tp`, `fn`, `tn`, `fp`, `stuck` and `accuracy` on the training examples."""
        return self._learned.train.to_json()

    @property
    def failure(self) -> str | None:
        """Why nothing was learned, with the best attempt, or None."""
        return self._learned.failure

    @property
    def timed_out(self) -> bool:
        """Whether the time limit cut the search short."""
        return self._learned.outcome.timed_out

    @property
    def warnings(self) -> list[str]:
        """What the command line would print on standard error."""
        return [str(notice) for notice in (*self._learned.problem.notices, *self._learned.notices)]

    def query(self, goal: str, /, **values: Any) -> Iterator[dict[str, Any]]:
        """The answers of program and background, lazily. Keywords give variables their values."""
        return run_query(self._engine, goal, values)

    def score(self, examples: Problem | str | os.PathLike[str]) -> dict[str, float]:
        """As `train`, on other examples: with their background, or the training one if none."""
        program, trained_on = self._program(), self._learned.problem
        if not isinstance(examples, Problem):
            return program.score(load_examples(as_path(examples), like=trained_on)).to_json()
        draft = examples._draft
        if not draft.engine.predicates():
            draft = replace(draft, engine=trained_on.background)
        return program.score(build_examples(draft, like=trained_on)).to_json()

    def __bool__(self) -> bool:
        return self.failure is None

    def __repr__(self) -> str:
        train = self._learned.train
        summary = f"{self.size} literals, {train.right} of {train.total} examples right"
        return f"<neurolog.Result: {summary if self else 'no program was learned'}>"

    def _program(self) -> "Program":
        if self.failure is not None:
            raise NeurologError(self.failure)
        return self._learned.program

    @cached_property
    def _engine(self) -> Engine:
        return self._program().over(self._learned.problem.background)
