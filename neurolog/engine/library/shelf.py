"""Finds and reads library predicates, one name at a time, so that start-up stays short.

In the .pl files each clause begins in the first column, with the name of its predicate.
"""

import os
import re
from functools import cache

from neurolog.engine.goals import as_body, split_clause
from neurolog.engine.procedure import Procedure
from neurolog.engine.rules import Rule
from neurolog.logic.terms import Indicator, indicator
from neurolog.syntax.reader import read_clauses

_CLAUSE = re.compile(r"^(?:'([^']+)'|([a-z]\w*)).*(?:\n .*)*", re.MULTILINE)


@cache
def clause_texts(folder: str = os.path.dirname(__file__)) -> dict[str, list[str]]:
    texts: dict[str, list[str]] = {}
    for file_name in sorted(os.listdir(folder)):
        if file_name.endswith(".pl"):
            with open(os.path.join(folder, file_name), encoding="utf-8") as file:
                for clause in _CLAUSE.finditer(file.read()):
                    texts.setdefault(clause[1] or clause[2], []).append(clause[0])
    return texts


@cache
def procedures_named(name: str) -> dict[int, Procedure]:
    """By arity. They never change, so every engine shares them and their compiled code."""
    procedures: dict[int, Procedure] = {}
    for clause in read_clauses("\n".join(clause_texts()[name])):
        head, body = split_clause(clause.to_term())
        predicate = indicator(head)
        procedure = procedures.setdefault(predicate.arity, Procedure(predicate, in_library=True))
        procedure.add(Rule(head, as_body(body), None))
    return procedures


def library_procedure(predicate: Indicator) -> Procedure | None:
    if predicate.name not in clause_texts():
        return None
    return procedures_named(predicate.name).get(predicate.arity)
