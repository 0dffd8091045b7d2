"""ProbLog's syntax: from a term that was read, to clauses with one head each."""

from collections.abc import Iterator
from typing import NamedTuple

from neurolog.engine.arithmetic import COMPARISONS
from neurolog.engine.goals import as_body, is_compound, is_connective, leaves
from neurolog.errors import Location, NeurologError
from neurolog.logic.clauses import conjunction
from neurolog.logic.terms import (
    CONS,
    Term,
    Var,
    arguments,
    is_callable,
    make_list,
    variables,
)
from neurolog.probabilistic.annotations import Neural, annotate
from neurolog.syntax.reader import ReadTerm

CHOOSE = "$choose"  # (annotation, outcome, the clause's variables, labels or network inputs)
SCOPED = "$scoped"  # stands for `Scope:Head`

_NECKS = (":-", "<-")
_LOCAL_ARGUMENTS = {"\\+": 1, "not": 1, "forall": 2, "findall": 2, "all": 2, "all_or_none": 2}


class Statement(NamedTuple):
    """A clause with one head. If that is annotated, the last goal makes the choice."""

    head: Term
    body: Term
    origin: ReadTerm | None = None
    choice: Term | None = None
    denies: bool = False  # whether the head is negated, so that it overrules the other clauses

    @property
    def location(self) -> Location | None:
        return self.origin.location if self.origin else None


def is_probabilistic(term: Term) -> bool:
    """Whether a clause uses syntax that plain Prolog lacks."""
    if type(term) is tuple and term[0] in ("<-", "<-\\+", ":-\\+"):
        return True
    head = term[1] if is_compound(term, ":-", 2) else term
    label, _, denies = _label_and_head(next(_alternatives(head)))
    return label is not None or denies


def read_statements(item: ReadTerm) -> Iterator[Statement]:
    """One statement for each head of a clause."""
    head, body = _head_and_body(item.term)
    parts = [_label_and_head(part) for part in _alternatives(head)]
    labels: list[Term] = [label for label, _, _ in parts]
    heads = [head for _, head, _ in parts]
    for head in heads:
        if not is_callable(head):
            raise NeurologError("a clause's head must be an atom or a compound", item.location)
    if labels == [None]:
        yield Statement(*_aggregated(heads[0], body), item, denies=parts[0][2])
        return
    if None in labels:
        hint = "write it as in 0.3::a; 0.7::b"
        raise NeurologError("each head of a disjunction needs a probability", item.location, hint)
    annotation = annotate(labels, heads, item.location)
    instance = variables(("", *heads, *map(_outer_part, leaves(body))))
    given = make_list(labels)
    outcomes: list[Term] = list(range(len(heads)))
    if isinstance(annotation, Neural):
        given = labels[0][2]
        if annotation.domain:
            outcomes = [labels[0][3]]
            instance = [var for var in instance if var is not outcomes[0]]
    for outcome, (_, head, denies) in zip(outcomes, parts, strict=True):
        choice = (CHOOSE, annotation, outcome, ("", "", *instance), given)
        yield Statement(head, body, item, choice, denies)


def _head_and_body(term: Term) -> tuple[Term, Term]:
    if type(term) is not tuple or len(term) != 3 or term[0].removesuffix("\\+") not in _NECKS:
        return term, "true"
    return term[1], as_body(_tidied(term[2] if term[0] in _NECKS else _negate_first(term[2])))


def _tidied(body: Term) -> Term:
    """To ProbLog `\\+(a, b)` negates a conjunction, and division is Python's."""
    spine = []
    while is_connective(body):
        spine.append((body[0], _tidied(body[1])))
        body = body[2]
    if type(body) is tuple and body[0] in ("\\+", "not"):
        body = ("\\+", _tidied(conjunction(body[1:])))
    elif type(body) is tuple and len(body) == 4 and body[0] in _LOCAL_ARGUMENTS:
        body = (*body[:2], _tidied(body[2]), body[3])
    elif type(body) is tuple and (body[0] == "is" or body[0] in COMPARISONS):
        body = _with_python_division(body)
    for connective, left in reversed(spine):
        body = (connective, left, body)
    return body


def _with_python_division(term: Term) -> Term:
    if type(term) is not tuple or term[0] == CONS:
        return term
    name, args = term[0], [_with_python_division(part) for part in term[1:]]
    if name == "/":
        args[0] = ("float", args[0])
    return ("div" if name == "//" else name, *args)


def _aggregated(head: Term, body: Term) -> tuple[Term, Term]:
    """A head such as `total(Group, sum<X>)` collects the answers of its body."""
    match arguments(head):
        case (*keys, ("<", str(function), (">", value))):
            result, group = Var(), make_list(keys)
            collect = ("$aggregate", function, value, group, body, result)
            return (head[0], *keys, result), collect
    return head, body


def _negate_first(body: Term) -> Term:
    if type(body) is tuple and len(body) == 3 and body[0] in (",", ";", "->"):
        return (body[0], _negate_first(body[1]), body[2])
    return ("\\+", body)


def _alternatives(head: Term) -> Iterator[Term]:
    while is_compound(head, ";", 2):
        yield head[1]
        head = head[2]
    yield head


def _label_and_head(part: Term) -> tuple[Term | None, Term, bool]:
    label, denies = None, is_compound(part, "::\\+", 2)
    if denies or is_compound(part, "::", 2):
        _, label, part = part
    if is_compound(part, "\\+", 1) or is_compound(part, "not", 1):
        part, denies = part[1], True
    return label, (SCOPED, *part[1:]) if is_compound(part, ":", 2) else part, denies


def _outer_part(goal: Term) -> Term:
    """Without the arguments whose variables the goal leaves unbound."""
    if type(goal) is tuple and goal[0] in _LOCAL_ARGUMENTS:
        return ("", *goal[1 + _LOCAL_ARGUMENTS[goal[0]] :])
    return goal
