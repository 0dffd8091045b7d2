"""Unification and matching on substitutions, for code that reasons about clauses.

The engine binds variables in place instead, and undoes that from its trail.
"""

from collections.abc import Mapping
from typing import TypeAlias

from neurolog.logic.terms import Term, Var, map_leaves, variables

Substitution: TypeAlias = Mapping[Var, Term]


def substitute(term: Term, substitution: Substitution) -> Term:
    """Replace all variables at once: what is put in is not looked at again."""
    return map_leaves(term, lambda leaf: substitution.get(leaf, leaf))


def match(pattern: Term, term: Term, given: Substitution | None = None) -> dict[Var, Term] | None:
    """Extend `given` so that it turns the pattern into the term, whose variables stay fixed."""
    found = dict(given or {})
    pairs = [(pattern, term, True)]
    while pairs:
        left, right, may_bind = pairs.pop()
        if may_bind and type(left) is Var:
            if found.setdefault(left, right) is not right:
                pairs.append((found[left], right, False))
        elif not _same_symbol(left, right):
            return None
        elif type(left) is tuple:
            pairs.extend((a, b, may_bind) for a, b in zip(left[1:], right[1:], strict=True))
    return found


def unify(left: Term, right: Term) -> dict[Var, Term] | None:
    """The most general unifier, idempotent and with the occurs check, or None."""
    found: dict[Var, Term] = {}
    pairs = [(left, right)]
    while pairs:
        left, right = (found.get(t, t) if type(t) is Var else t for t in pairs.pop())
        if left is right:
            continue
        if type(right) is Var and type(left) is not Var:
            left, right = right, left
        if type(left) is Var:
            binding = {left: substitute(right, found)}
            if left in variables(binding[left]):
                return None
            found = {var: substitute(value, binding) for var, value in found.items()} | binding
        elif not _same_symbol(left, right):
            return None
        elif type(left) is tuple:
            pairs.extend(zip(left[1:], right[1:], strict=True))
    return found


def _same_symbol(left: Term, right: Term) -> bool:
    if type(left) is not type(right):
        return False
    if type(left) is tuple:
        return len(left) == len(right) and left[0] == right[0]
    return bool(left == right)
