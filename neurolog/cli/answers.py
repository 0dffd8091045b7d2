"""Runs a typed goal, and words its answers as SWI-Prolog's top level does."""

from collections.abc import Generator
from itertools import count
from typing import NamedTuple

from neurolog.cli.workspace import Workspace
from neurolog.engine.bindings import rename, term_variables
from neurolog.engine.builtins.control import call_step
from neurolog.engine.limits import DEFAULT_LIMITS
from neurolog.engine.machine import ANSWER, FAIL, Machine
from neurolog.logic.terms import Term, Var
from neurolog.syntax.characters import is_symbol
from neurolog.syntax.operators import Operators
from neurolog.syntax.reader import ReadTerm
from neurolog.syntax.writer import Writer, variable_name, write_term

_RIGHT_OF_EQUALS = 699


class Answer(NamedTuple):
    bindings: dict[str, Term]
    operators: Operators
    is_last: bool = True  # no choice is left open, so there is no need to ask for more

    def to_json(self) -> dict[str, str]:
        names = {var: f"_G{number}" for number, var in enumerate(self._variables(), 1)}
        return {
            name: write_term(value, self.operators, names=names)
            for name, value in self.bindings.items()
        }

    def to_text(self, separator: str) -> str:
        """Such as `X = f(Y, _A), Z = 1`, to which a full stop can be added."""
        names = {value: name for name, value in self.bindings.items() if type(value) is Var}
        spare = (f"_{variable_name(number)}" for number in count())
        names |= {var: next(spare) for var in self._variables() if var not in names}
        writer = Writer(self.operators, spacing=True, names=names)
        text = separator.join(
            f"{name} = {writer.write(value, _RIGHT_OF_EQUALS, is_operand=True)}"
            for name, value in self.bindings.items()
            if type(value) is not Var or names[value] != name
        )
        return f"{text} " if text and is_symbol(text[-1]) else text or "true"

    def _variables(self) -> list[Var]:
        return term_variables(("", *self.bindings.values()))


def solve(workspace: Workspace, read: ReadTerm) -> Generator[Answer, None, None]:
    """The values of the variables whose names do not start with an underscore, lazily."""
    engine, goal = workspace.engine, read.term
    if workspace.is_command(goal, ("why", 1), ("why_not", 1)):
        from neurolog.cli.explanations import explain

        text, succeeded = explain(engine, goal)
        workspace.transcript.line(text)
        if succeeded:
            yield Answer({}, engine.reader.operators)
        return
    shown = {name: var for name, var in read.names.items() if not name.startswith("_")}
    machine = Machine(engine, DEFAULT_LIMITS)
    frame = (call_step, ANSWER, goal)
    try:
        while machine.run(frame):
            workspace.flush_messages()
            values = rename(("", *shown.values()))[1:]
            bindings = dict(zip(shown, values, strict=True))
            yield Answer(bindings, engine.reader.operators, is_last=len(machine.choices) == 1)
            frame = FAIL
    finally:
        workspace.flush_messages()
