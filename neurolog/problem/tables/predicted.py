"""Finds which column of a table a program predicts, so that its facts are not given away."""

from collections.abc import Iterable

from neurolog.engine.engine import Engine
from neurolog.logic.clauses import Clause
from neurolog.logic.terms import CONS, Indicator, indicator, is_callable
from neurolog.problem.tables.table import Table
from neurolog.syntax.reader import ReadTerm

_AFFECT_READING = (
    "op",
    "set_prolog_flag",
    "use_module",
    "include",
    "ensure_loaded",
    "consult",
    CONS,
)


def predicted_column(programs: Iterable[str], table: Table) -> str | None:
    """The first column for which these Prolog files have a clause."""
    defined: dict[Indicator, None] = {}

    def note(read: ReadTerm) -> bool:
        if not is_callable(head := Clause.from_term(read.term).head):
            return False
        if indicator(head) == (":-", 1):
            return is_callable(head[1]) and indicator(head[1]).name not in _AFFECT_READING
        defined[indicator(head)] = None
        return True

    engine = Engine()
    for program in programs:
        engine.consult(program, note)
    columns = {column.predicate for column in table.columns}
    return next((predicate.name for predicate in defined if predicate in columns), None)
