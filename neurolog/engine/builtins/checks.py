"""Checks on the arguments of built-ins, which raise ISO's errors."""

from neurolog.engine.errors import domain_error, resource_error, type_error
from neurolog.engine.machine import Machine
from neurolog.logic.terms import Term, deref


def as_integer(term: Term) -> int:
    term = deref(term)
    if type(term) is not int:
        raise type_error("integer", term)
    return term


def as_length(term: Term) -> int:
    length = as_integer(term)
    if length < 0:
        raise domain_error("not_less_than_zero", length)
    return length


def as_atom(term: Term) -> str:
    term = deref(term)
    if type(term) is not str:
        raise type_error("atom", term)
    return term


def check_room(machine: Machine, size: int) -> None:
    """Refuse to build something of that many bytes: one step cannot be stopped half way."""
    if machine.limits.memory is not None and size > machine.limits.memory:
        raise resource_error("memory")
