"""Arithmetic as goals, and counting."""

import operator
from collections.abc import Callable

from neurolog.engine.arithmetic import Number, evaluate
from neurolog.engine.builtins.checks import as_integer
from neurolog.engine.builtins.table import Table, Test
from neurolog.engine.errors import error, type_error
from neurolog.engine.machine import FAIL, Frame, Machine
from neurolog.logic.terms import Term, Var, deref

NUMBERS = Table()

_COMPARISONS = {
    "<": operator.lt,
    ">": operator.gt,
    "=<": operator.le,
    ">=": operator.ge,
    "=:=": operator.eq,
    "=\\=": operator.ne,
}


def _comparison(holds: Callable[[Number, Number], bool]) -> Test:
    return lambda machine, left, right: holds(evaluate(left), evaluate(right))


for _name, _holds in _COMPARISONS.items():
    NUMBERS.test(_name, iso=True)(_comparison(_holds))


@NUMBERS.test("is", iso=True)
def _is(machine: Machine, result: Term, expression: Term) -> bool:
    return machine.unify(evaluate(expression), result)


@NUMBERS.test("succ")
def _succ(machine: Machine, before: Term, after: Term) -> bool:
    for value in (before, after):
        if type(value) is not Var and as_integer(value) < 0:
            raise type_error("not_less_than_zero", value)
    if type(before) is int:
        return machine.unify(before + 1, after)
    if type(after) is Var:
        raise error("instantiation_error")
    return after > 0 and machine.unify(after - 1, before)


@NUMBERS.test("plus")
def _plus(machine: Machine, left: Term, right: Term, total: Term) -> bool:
    if type(left) is Var:
        return machine.unify(left, _as_number(total) - _as_number(right))
    if type(right) is Var:
        return machine.unify(right, _as_number(total) - _as_number(left))
    return machine.unify(total, _as_number(left) + _as_number(right))


def _as_number(term: Term) -> Number:
    return term if type(term) is float else as_integer(term)


@NUMBERS.control("between", 3)
def _between(frame: Frame, machine: Machine) -> Frame:
    _, then, low, high, value = frame
    low, high, value = as_integer(low), deref(high), deref(value)
    high = float("inf") if high in ("inf", "infinite") else as_integer(high)
    if type(value) is not Var:
        return then if low <= as_integer(value) <= high else FAIL
    return (_count_up, then, low, high, value) if low <= high else FAIL


def _count_up(frame: Frame, machine: Machine) -> Frame:
    _, then, low, high, var = frame
    trail = machine.trail
    if low < high:
        machine.choices.append((len(trail), (_count_up, then, low + 1, high, var)))
    var.ref = low
    return FAIL if trail.append(var) else then
