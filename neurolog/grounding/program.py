"""The ground program: the one structure that crisp and soft evaluation both run on."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from neurolog.grounding.arrays import Ids, Mask

TRUE = 0  # the atom that pads short bodies
FIXED = -1  # the clause number of instances that belong to the background, and are always used


class Level(NamedTuple):
    """Instances whose bodies need only earlier levels or, if it is cyclic, this one too."""

    instances: Ids  # sorted by head
    heads: Ids  # each head once
    starts: Ids  # [head] where its instances begin
    body: Ids  # [instance, literal]
    cyclic: bool


@dataclass(frozen=True)
class GroundProgram:
    """A row for each ground instance of a clause, with the background literals resolved."""

    atoms: Ids  # [atom] its id in the universe
    given: Mask  # [atom] whether the background alone proves it
    goals: Ids  # [goal] the atom that was asked for
    clause: Ids  # [instance]
    head: Ids  # [instance]
    body: Ids  # [instance, literal]
    negated: Mask | None = None  # [instance, literal]; only exact inference reads these signs

    @cached_property
    def levels(self) -> list[Level]:
        """An order of evaluation. What lies on a cycle, or rests on one, is the last level."""
        levels: list[Level] = []
        waiting = np.argsort(self.head, kind="stable")
        while len(waiting):
            heads = self.head[waiting]
            open_atoms = np.zeros(len(self.atoms), dtype=bool)
            open_atoms[heads] = True
            blocked = np.zeros(len(self.atoms), dtype=bool)
            blocked[heads[open_atoms[self.body[waiting]].any(axis=1)]] = True
            later = blocked[heads]
            if later.all():
                return [*levels, self.level_of(waiting, cyclic=True)]
            levels.append(self.level_of(waiting[~later], cyclic=False))
            waiting = waiting[later]
        return levels

    @property
    def cyclic(self) -> bool:
        return bool(self.levels) and self.levels[-1].cyclic

    def level_of(self, instances: Ids, *, cyclic: bool) -> Level:
        """The level of these instances, which are sorted by head."""
        heads = self.head[instances]
        is_first = np.ones(len(heads), dtype=bool)
        is_first[1:] = heads[1:] != heads[:-1]
        starts = is_first.nonzero()[0]
        return Level(instances, heads[starts], starts, self.body[instances], cyclic)

    def restrict(self, instances: Mask) -> "GroundProgram":
        """Only these instances, and of those only the ones that some goal can come to need."""
        needed = np.zeros(len(self.atoms), dtype=bool)
        needed[self.goals] = needed[TRUE] = True
        while True:
            used = instances & needed[self.head]
            if needed[self.body[used]].all():
                break
            needed[self.body[used]] = True
        number = needed.cumsum() - 1
        return replace(
            self,
            atoms=self.atoms[needed],
            given=self.given[needed],
            goals=number[self.goals],
            clause=self.clause[used],
            head=number[self.head[used]],
            body=number[self.body[used]],
            negated=None if self.negated is None else self.negated[used],
        )
