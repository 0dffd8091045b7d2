"""A learning problem, whatever format it came from."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from neurolog.engine.engine import Engine
from neurolog.errors import Location, Notice
from neurolog.logic.terms import Indicator, Term
from neurolog.problem.bias import Bias
from neurolog.problem.tables.table import Table
from neurolog.problem.uncertain import Uncertain


class Example(NamedTuple):
    atom: Term
    label: float  # 1 for pos, 0 for neg, and between them for a soft label
    location: Location | None = None
    facts: tuple[Term, ...] = ()  # background that holds for this example alone

    @property
    def positive(self) -> bool:
        return self.label >= 0.5


@dataclass(frozen=True)
class Problem:
    name: str
    targets: tuple[Indicator, ...]
    examples: tuple[Example, ...]
    background: Engine  # never changed: run programs in a fork of it
    bias: Bias
    settings: Mapping[str, bool | int | float | str]  # only those that the user set, checked
    notices: tuple[Notice, ...] = ()
    # Background predicates that end only because they were tabled here. A printed program that
    # reaches one needs its `:- table` directive.
    tabled: tuple[Indicator, ...] = ()
    raising: tuple[Indicator, ...] = ()  # background whose errors `notices` already reports
    held_out: tuple[Example, ...] = ()  # test examples that the problem names itself
    table: Table | None = None  # if the examples classify its rows
    uncertain: Uncertain | None = None  # then `background` is its most likely world

    @property
    def has_own_facts(self) -> bool:
        return any(example.facts for example in self.examples)

    @property
    def may_recurse(self) -> bool:
        """Whether a clause may call a target."""
        modes = (mode for own in self.bias.bodies.values() for mode in own)
        return any(mode.predicate in self.targets for mode in modes)
