"""A stored clause. A ground fact is stored as its own term, and anything else as a `Rule`."""

from collections.abc import Callable
from typing import TypeAlias

from neurolog.engine.machine import Frame, Machine
from neurolog.errors import Location
from neurolog.logic.terms import Compound, Term

RuleStep: TypeAlias = Callable[[Frame, Machine, Frame], Frame]


class Rule:
    """Its variables are its own, and are never bound."""

    __slots__ = ("body", "head", "location", "step")

    def __init__(self, head: Term, body: Term, location: Location | None) -> None:
        self.head = head
        self.body = body
        self.location = location
        self.step: RuleStep | None = None  # set once the rule has been compiled on its own


Entry: TypeAlias = Compound | Rule


def head_and_body(entry: Entry) -> tuple[Term, Term]:
    return (entry.head, entry.body) if isinstance(entry, Rule) else (entry, "true")


def clause_term(entry: Entry) -> Term:
    head, body = head_and_body(entry)
    return head if body == "true" else (":-", head, body)
