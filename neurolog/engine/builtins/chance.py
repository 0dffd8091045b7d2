"""Random numbers. Each engine starts from the same seed, so that runs can be repeated."""

from neurolog.engine.arithmetic import evaluate
from neurolog.engine.builtins.checks import as_integer
from neurolog.engine.builtins.table import Table
from neurolog.engine.goals import is_compound
from neurolog.engine.machine import Machine
from neurolog.logic.terms import Term

CHANCE = Table()

_STATE = "$random"
_WORD_BITS = 64
_MASK = 2**_WORD_BITS - 1


def _next_word(machine: Machine) -> int:
    """SplitMix64, whose state is one integer, which a fork copies with the global variables."""
    state: int = (machine.database.globals.get(_STATE, 0) + 0x9E3779B97F4A7C15) & _MASK
    machine.database.globals[_STATE] = state
    state = (state ^ state >> 30) * 0xBF58476D1CE4E5B9 & _MASK
    state = (state ^ state >> 27) * 0x94D049BB133111EB & _MASK
    return int(state ^ state >> 31)


def random_below(machine: Machine, bound: int) -> int:
    value = 0
    for _ in range(bound.bit_length() // _WORD_BITS + 2):
        value = value << _WORD_BITS | _next_word(machine)
    return value % bound


@CHANCE.test("random")
def _random(machine: Machine, value: Term) -> bool:
    return machine.unify(value, ((_next_word(machine) >> 12) + 0.5) / 2**52)


@CHANCE.test("random_between")
def _random_between(machine: Machine, low: Term, high: Term, value: Term) -> bool:
    count = as_integer(high) - as_integer(low) + 1
    return count > 0 and machine.unify(value, low + random_below(machine, count))


@CHANCE.test("set_random")
def _set_random(machine: Machine, option: Term) -> bool:
    if is_compound(option, "seed", 1) and option[1] != "random":
        machine.database.globals[_STATE] = int(evaluate(option[1]))
    return True
