"""The goals that a set of steps reaches, on which every further condition is tried at once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from neurolog.candidates.recursion.conditions import ConditionTable
from neurolog.candidates.recursion.sketches import Language, Rule, Sketch
from neurolog.grounding.arrays import Floats, Ids, Mask
from neurolog.grounding.crisp import ALL, Words, derive, pack, unpack
from neurolog.grounding.program import FIXED, GroundProgram

_END_WEIGHT = 0.05  # a base clause belongs where the recursion ends
_WATCHED = 128  # atoms, on which generality is estimated


class Outcomes(NamedTuple):
    """What happens when one rule of a sketch gets one more condition. All are [trial, column]."""

    true_positives: Ids
    false_positives: Ids
    provable: Floats  # the share of all reached goals that the program proves
    breadth: Floats  # the share that its base rules prove, counting less those that no step fits


class Graph:
    def __init__(
        self,
        steps: Sequence[int],
        ground: GroundProgram,
        positive: Mask,
        language: Language,
        table: ConditionTable,
    ) -> None:
        holds = table.on(ground.atoms)
        holds[:, 0] = True
        self._all_holds = holds
        self.conditions = np.flatnonzero(holds.any(axis=0))  # [column]
        self._holds = holds[:, self.conditions]
        self._words = pack(self._holds)  # [atom, word]
        self._ground = ground
        self._language = language
        self._instances = {
            step: np.flatnonzero(ground.clause == at) for at, step in enumerate(steps)
        }
        self._groups = [
            ground.goals[positive],
            ground.goals[~positive],
            np.arange(1, len(ground.atoms), 1 + len(ground.atoms) // _WATCHED),
        ]
        self._met: dict[Rule, tuple[Ids, Ids]] = {}
        self._breadths: dict[Rule, Floats] = {}
        self._weights = np.full(len(ground.atoms), _END_WEIGHT / len(ground.atoms))
        self._weights[ground.head] = 1 / len(ground.atoms)
        self.work = 0

    def outcomes(self, trials: Sequence[tuple[Sketch, int]]) -> Outcomes:
        """Each trial is a sketch and the position of the rule to change."""
        ground, width = self._ground, self._words.shape[1]
        values: Words = np.zeros((len(ground.atoms), len(trials), width), dtype=np.uint64)
        enabled: Words = np.zeros((len(ground.head), len(trials), width), dtype=np.uint64)
        enabled[ground.clause == FIXED] = ALL
        for trial, (sketch, changed) in enumerate(trials):
            for position, rule in enumerate(sketch):
                rows, atoms = self._where(rule)
                into = (enabled if rule.step in self._instances else values)[:, trial]
                if position == changed:
                    into[rows] |= self._words[atoms]
                else:
                    into[rows] = ALL
        lanes = len(trials) * width
        values, enabled = values.reshape(-1, lanes), enabled.reshape(-1, lanes)
        rounds = derive(ground, enabled, values)
        counts = [
            unpack(values[group]).view(np.uint8).sum(axis=0, dtype=np.uint16).astype(np.int64)
            for group in self._groups
        ]
        tp, fp, provable = (c.reshape(len(trials), -1)[:, : len(self.conditions)] for c in counts)
        breadth = np.zeros(tp.shape)
        for trial, (sketch, changed) in enumerate(trials):
            for position, rule in enumerate(sketch):
                if rule.step not in self._instances:
                    breadth[trial] += self._breadth(rule)[slice(None) if position == changed else 0]
        self.work += lanes * (len(values) + (1 + rounds) * len(enabled) + 4 * len(ground.goals))
        self.work += 2_000 * (len(ground.levels) + rounds) + 20_000 * len(trials)
        return Outcomes(tp, fp, provable / len(self._groups[2]), breadth)

    def _where(self, rule: Rule) -> tuple[Ids, Ids]:
        """The instances of a step that meet the rule's conditions, and their heads.

        A base rule has no instances: it proves atoms directly.
        """
        if rule not in self._met:
            meets = np.asarray(self._all_holds[:, rule.conditions].all(axis=1))
            if rule.step in self._instances:
                rows = self._instances[rule.step]
                rows = rows[meets[self._ground.head[rows]]]
                self._met[rule] = rows, self._ground.head[rows]
            else:
                frame = self._language.steps[rule.step].frame
                meets &= frame.relations.universe.has_symbol(self._ground.atoms, *frame.predicate)
                self._met[rule] = (np.flatnonzero(meets),) * 2
        return self._met[rule]

    def _breadth(self, base: Rule) -> Floats:
        if base not in self._breadths:
            _, atoms = self._where(base)
            self._breadths[base] = self._weights[atoms] @ self._holds[atoms].astype(np.float64)
        return self._breadths[base]
