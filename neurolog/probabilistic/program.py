"""Reads a ProbLog program. Its plain clauses also go to an engine, which runs them as they are."""

import os
from collections.abc import Callable, Iterable

from neurolog.engine.engine import Engine
from neurolog.engine.errors import PrologError
from neurolog.engine.goals import is_compound
from neurolog.engine.limits import Limits
from neurolog.engine.machine import Frame, Machine, Step
from neurolog.errors import Location, ManyErrors, NeurologError
from neurolog.logic.terms import (
    CONS,
    Indicator,
    Term,
    indicator,
    variables,
)
from neurolog.probabilistic.annotations import Annotation
from neurolog.probabilistic.statements import Statement, read_statements
from neurolog.syntax.problog import add_operators
from neurolog.syntax.reader import ReadTerm
from neurolog.syntax.source import Source
from neurolog.syntax.writer import write_term

_LOADING = frozenset({"consult", "include", "ensure_loaded", "use_module", "load_files", CONS})
_OWN_LIBRARIES = ("aggregate", "assert", "cut", "scope", "string")
_CERTAIN = "directives, grammar rules, asserted clauses, lambdas and catch/3 cannot call it"


class Program:
    def __init__(self, output: Callable[[str], None] | None = None) -> None:
        self.engine = Engine(output)
        self.statements: dict[Indicator, list[Statement]] = {}
        self.annotations: list[Annotation] = []
        self.uncertain: dict[Indicator, None] = {}  # predicates that the engine cannot run alone
        self._terms: list[ReadTerm] = []
        self._errors: list[NeurologError] = []
        add_operators(self.engine.own_reader())

    def take(self, item: ReadTerm) -> bool:
        """Whether a term has been dealt with, or is left to the engine's loader."""
        term = item.term
        if is_compound(term, ":-", 1) or is_compound(term, "?-", 1):
            return self._take_directive(item)
        self._terms.append(item)
        if is_compound(term, "-->", 2):
            return False
        try:
            for statement in read_statements(item):
                self._add(statement)
        except PrologError as problem:
            message = f"this is not a valid clause: {problem.message}"
            self._errors.append(NeurologError(message, item.location, problem.hint))
        except NeurologError as problem:
            self._errors.append(problem)
        return True

    def _take_directive(self, item: ReadTerm) -> bool:
        match item.term[1]:
            case ("use_module", ("library", name), *_):
                self._terms.append(item)
                return name in _OWN_LIBRARIES
            case ("unknown", "fail" | "error" as action):
                self._terms.append(item)
                self.engine.database.flags["unknown"] = action
                return True
            case (name, *_) if name in _LOADING:
                return False
        self._terms.append(item)
        return False

    def _add(self, statement: Statement) -> None:
        predicate = indicator(statement.head)
        if statement.choice or statement.denies:
            if predicate not in self.uncertain:
                self.engine.database.define(
                    predicate, refusal(predicate, statement.location, _CERTAIN)
                )
                self.uncertain[predicate] = None
            if statement.choice and statement.choice[1] not in self.annotations[-1:]:
                self.annotations.append(statement.choice[1])
        elif predicate not in self.uncertain:
            self.engine.database.add((":-", statement.head, statement.body), statement.location)
        self.statements.setdefault(predicate, []).append(statement)

    def text(self) -> str:
        """The whole program as one text, with the files that it loads written out in place."""
        written = (
            write_term(item.term, ignore_ops=True, number_vars=False, names=_names(item))
            for item in self._terms
        )
        return "".join(f"{text} .\n" for text in written)

    @classmethod
    def load(
        cls,
        files: Iterable[str | os.PathLike[str] | Source],
        output: Callable[[str], None] | None = None,
        seconds: float = 60,
        clauses: Iterable[ReadTerm] = (),
    ) -> "Program":
        """The files, and then the clauses. Each directive may run for that many seconds."""
        program = cls(output)
        errors = program._errors
        for file in files:
            try:
                program.engine.consult(file, program.take, Limits(seconds=seconds))
            except NeurologError as problem:
                errors += problem.errors if isinstance(problem, ManyErrors) else [problem]
        for clause in clauses:
            if not program.take(clause) and is_compound(clause.term, "-->", 2):
                program.engine.add_clause(clause.term, clause.location)
        if errors:
            errors.sort(key=lambda error: error.location or ())
            raise errors[0] if len(errors) == 1 else ManyErrors(errors)
        return program


def _names(item: ReadTerm) -> dict[Term, str]:
    named = {var: name for name, var in item.names.items()}
    return {var: named.get(var, "_") for var in variables(item.term)}


def refusal(predicate: Indicator, location: Location | None, hint: str) -> Step:
    """Stands for a probabilistic predicate in a plain engine."""

    def step(frame: Frame, machine: Machine) -> Frame:
        message = f"{predicate} is probabilistic, and was called where only certain goals can be"
        raise NeurologError(message, location, hint)

    return step
