"""A problem's examples as columns, ready for every search to share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from neurolog.budget import Budget
from neurolog.engine.limits import Limits
from neurolog.grounding.arrays import Floats, Ids, Mask
from neurolog.grounding.chaining import ground
from neurolog.grounding.program import GroundProgram
from neurolog.grounding.relations import Relations
from neurolog.grounding.universe import Universe
from neurolog.logic.clauses import Clause
from neurolog.logic.terms import Indicator, arguments
from neurolog.problem.bias import Place
from neurolog.problem.problem import Problem

_SAMPLED_ATOMS = 3_000
_INFERENCES_PER_CALL = 200_000


@dataclass(frozen=True)
class Evidence:
    problem: Problem
    relations: Relations
    goals: Ids  # [example] its atom in the universe
    labels: Floats  # [example]
    # A target with no negative examples gets random well-typed atoms, labelled 0, in their place.
    # A program that proves many is too general, but proving one is no mistake.
    sampled: Mask

    @classmethod
    def of(cls, problem: Problem, budget: Budget, seed: int = 0) -> "Evidence":
        universe = Universe()
        goals = universe.intern_all(example.atom for example in problem.examples)
        labels = np.array([example.label for example in problem.examples], dtype=float)
        limits = Limits(
            inferences=int(problem.settings.get("inference_limit", _INFERENCES_PER_CALL))
        )
        modes = [mode for modes in problem.bias.bodies.values() for mode in modes]
        relations = Relations(problem.background, universe, limits, budget, modes, goals.tolist())
        random = np.random.default_rng(seed)
        atoms = [goals]
        for target in problem.targets:
            own = universe.has_symbol(goals, *target)
            if own.any() and (labels[own] >= 0.5).all():
                atoms.append(_sample_atoms(problem, target, goals[own], universe, random))
        goals = np.concatenate(atoms)
        sampled = np.arange(len(goals)) >= len(labels)
        return cls(problem, relations, goals, np.pad(labels, (0, int(sampled.sum()))), sampled)

    @property
    def universe(self) -> Universe:
        return self.relations.universe

    @cached_property
    def positive(self) -> Mask:
        return self.labels >= 0.5

    @cached_property
    def least_mistakes(self) -> int:
        """Those that no program avoids, because an atom has both labels."""
        sides = self.positive, ~self.positive & ~self.sampled
        counts = (np.bincount(self.goals[side], minlength=len(self.universe)) for side in sides)
        return int(np.minimum(*counts).sum())

    @cached_property
    def sizes(self) -> Ids:
        return np.array(self.universe.sizes)[self.goals]

    @cached_property
    def is_flat(self) -> bool:
        """Whether no example is larger than the widest target applied to constants."""
        return bool((self.sizes <= 1 + max(target.arity for target in self.problem.targets)).all())

    @cached_property
    def fixed(self) -> list[Clause]:
        """The targets' own recursive clauses, through which learned clauses prove more."""
        targets, background = self.problem.targets, self.problem.background
        own = (Clause.from_term(term) for target in targets for term in background.clauses(target))
        return [clause for clause in own if any(call in targets for call in clause.calls())]

    def take(self, rows: Ids | Mask) -> "Evidence":
        return replace(
            self, goals=self.goals[rows], labels=self.labels[rows], sampled=self.sampled[rows]
        )

    def shuffled(self, random: np.random.Generator) -> "Evidence":
        """The same atoms with their labels dealt at random: what chance alone looks like."""
        order = random.permutation(len(self.labels))
        return replace(self, labels=self.labels[order], sampled=self.sampled[order])

    def ground(
        self,
        clauses: Sequence[Clause],
        budget: Budget,
        *,
        depth: int | None = None,
        max_atoms: int = 1_000_000,
    ) -> GroundProgram:
        with self.relations.within(budget):
            return ground(
                clauses,
                self.goals,
                self.problem.targets,
                self.relations,
                budget,
                fixed=self.fixed,
                depth=depth,
                max_atoms=max_atoms,
            )

    def mistakes(self, proved: Mask) -> int:
        return int(((proved != self.positive) & ~self.sampled).sum())


def _sample_atoms(
    problem: Problem, target: Indicator, known: Ids, universe: Universe, random: np.random.Generator
) -> Ids:
    head = next(mode for mode in problem.bias.heads if mode.predicate == target)
    domains = []
    for at, place in enumerate(arguments(head.template)):
        values = [universe.argument(known, at)]
        if isinstance(place, Place):
            values += _values_in_facts(problem, target, place.type, universe)
        domains.append(np.unique(np.concatenate(values)))
    if math.prod(map(len, domains)) <= _SAMPLED_ATOMS:
        columns = [grid.ravel() for grid in np.meshgrid(*domains)]
    else:
        columns = [random.choice(domain, _SAMPLED_ATOMS) for domain in domains]
    return np.setdiff1d(universe.build(target.name, columns), known)


def _values_in_facts(
    problem: Problem, target: Indicator, type_name: str, universe: Universe
) -> list[Ids]:
    positions = dict.fromkeys(
        (mode.predicate, at)
        for mode in problem.bias.bodies[target]
        for at, place in enumerate(arguments(mode.template), 1)
        if isinstance(place, Place) and place.type == type_name
    )
    return [
        universe.intern_all(fact[at] for fact in problem.background.facts(predicate) or ())
        for predicate, at in positions
    ]
