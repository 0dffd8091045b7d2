"""Takes the examples and the learned program back out of a running Prolog database."""

from collections import Counter
from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import fields, replace
from typing import TYPE_CHECKING, NamedTuple

from neurolog.cli.workspace import EXAMPLE_NAMES, Workspace
from neurolog.engine.engine import Engine
from neurolog.engine.rules import Entry, clause_term
from neurolog.logic.terms import Indicator, Term, indicator, is_callable, is_ground, term_key
from neurolog.problem.draft import Draft
from neurolog.syntax.reader import ReadTerm
from neurolog.syntax.source import Source
from neurolog.syntax.writer import write_term

if TYPE_CHECKING:
    from neurolog.learners.program import Program

LABELS = (Indicator("pos", 1), Indicator("neg", 1), Indicator("example", 2))


class Addition(NamedTuple):
    """What a learned program added to an engine. It can be undone there, or in a fork."""

    entries: list[tuple[Indicator, Entry]]
    tabled: list[Indicator]
    created: list[Indicator]

    @classmethod
    def make(cls, engine: Engine, program: "Program") -> "Addition":
        known = engine.predicates()
        tabled = [predicate for predicate in program.tabled if not engine.is_tabled(predicate)]
        for predicate in tabled:
            engine.table(predicate)
        entries = []
        for clause in program.clauses:
            engine.add_clause(clause.to_term())
            entries.append((clause.predicate, _entries(engine, clause.predicate)[-1]))
        return cls(entries, tabled, [each for each in engine.predicates() if each not in known])

    def undo(self, engine: Engine) -> None:
        for predicate, entry in self.entries:
            if any(entry is other for other in _entries(engine, predicate)):
                engine.database.edit(predicate).erase(entry)
        for predicate in self.tabled:
            engine.database.edit(predicate).table_modes = None
        engine.database.tables.clear()
        for predicate in self.created:
            _drop_if_empty(engine, predicate)


def is_example(term: Term, workspace: Workspace) -> bool:
    """Whether a typed term states an example, and does not ask about one."""
    if type(term) is not tuple or not is_ground(term):
        return False
    if indicator(term) not in LABELS or not is_callable(term[1]):
        return False
    return bool(workspace.draft.targets) or not workspace.defines(term)


def current_draft(workspace: Workspace, without: Addition | None) -> Draft:
    """The problem as it stands, after whatever has been asserted and retracted."""
    engine = workspace.engine.fork()
    engine.output = None
    parts = {field.name: getattr(workspace.draft, field.name) for field in fields(Draft)}
    draft = replace(workspace.draft, **{name: copy(part) for name, part in parts.items()})
    draft.engine = engine
    if without:
        without.undo(engine)
    labelled = [predicate for predicate in engine.predicates() if predicate.name in EXAMPLE_NAMES]
    clauses = [clause for predicate in labelled for clause in engine.clauses(predicate)]
    taken = {term_key(read.term) for read in _located(clauses, workspace) if draft.take(read)}
    for predicate in labelled:
        remove_clauses(engine, predicate, lambda clause: term_key(clause) in taken)
        _drop_if_empty(engine, predicate)
    return draft


def remove_clauses(engine: Engine, predicate: Indicator, doomed: Callable[[Term], bool]) -> None:
    for entry in _entries(engine, predicate):
        if doomed(clause_term(entry)):
            engine.database.edit(predicate).erase(entry)


def _located(clauses: list[Term], workspace: Workspace) -> Iterator[ReadTerm]:
    """The clauses in the order in which they were read, and then those that were asserted."""
    left = Counter(map(term_key, clauses))
    for read in workspace.examples:
        if left[key := term_key(read.term)]:
            left[key] -= 1
            yield read
    for clause in clauses:
        if left[key := term_key(clause)]:
            left[key] -= 1
            source = Source("asserted", write_term(clause))
            yield ReadTerm(clause, {}, source, 0, workspace.engine.reader)


def _entries(engine: Engine, predicate: Indicator) -> list[Entry]:
    procedure = engine.database.procedures.get(predicate)
    return list(procedure.entries()) if procedure else []


def _drop_if_empty(engine: Engine, predicate: Indicator) -> None:
    if not _entries(engine, predicate):
        engine.database.edit(predicate).dynamic = False  # or it would stay declared
        engine.database.abolish(predicate)
