"""The shape of goals and clause bodies, and the keys that predicates are linked by."""

from neurolog.engine.bindings import resolve
from neurolog.engine.errors import type_error
from neurolog.logic.terms import Indicator, Term, Var, deref

_CONNECTIVES = frozenset({",", ";", "->", "*->"})
_LIBRARY_MARK = "L"


def link_key(name: str, arity: int, in_library: bool = False) -> str:
    """A string, because those remember their hash. The library sees its own predicates first."""
    return f"{name}/{arity}{_LIBRARY_MARK}" if in_library else f"{name}/{arity}"


def read_link_key(key: str) -> tuple[Indicator, bool]:
    name, _, arity = key.rpartition("/")
    return Indicator(name, int(arity.removesuffix(_LIBRARY_MARK))), key.endswith(_LIBRARY_MARK)


def is_compound(term: Term, name: object, arity: int) -> bool:
    return type(term) is tuple and term[0] == name and len(term) == arity + 1


def is_connective(goal: Term) -> bool:
    return type(goal) is tuple and len(goal) == 3 and goal[0] in _CONNECTIVES


def unqualified(term: Term) -> Term:
    """There is one name space, so `module:` is dropped."""
    term = deref(term)
    if is_compound(term, ":", 2):
        term = resolve(term)
        while is_compound(term, ":", 2):
            term = term[2]
    return term


def as_body(goal: Term) -> Term:
    """ISO's conversion of a term to a body: each part is callable, and a variable V is call(V)."""
    done: list[Term] = []
    stack = [(goal, False)]
    connectives = 0
    while stack:
        part, ready = stack.pop()
        part = deref(part)
        if ready:
            done[-2:] = [(part[0], *done[-2:])]
        elif is_connective(part):
            connectives += 1
            if connectives == 1000:
                resolve(goal)  # raises if the goal is cyclic
            stack += [(part, True), (part[2], False), (part[1], False)]
        elif type(part) is Var:
            done.append(("call", part))
        elif type(part) is str or type(part) is tuple:
            done.append(part)
        else:
            raise type_error("callable", goal)
    return done[0]


def leaves(body: Term) -> list[Term]:
    """The goals of a body that are not themselves connectives."""
    found, stack = [], [body]
    while stack:
        goal = stack.pop()
        if is_connective(goal):
            stack += [goal[2], goal[1]]
        else:
            found.append(goal)
    return found


def split_clause(clause: Term) -> tuple[Term, Term]:
    clause = unqualified(clause)
    head, body = clause[1:] if is_compound(clause, ":-", 2) else (clause, "true")
    head = unqualified(head)
    if type(head) is not tuple and type(head) is not str:
        raise type_error("callable", head)
    return head, body
