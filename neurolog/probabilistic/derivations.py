"""The ground rules found so far, which all the queries of one program share."""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from neurolog.grounding.arrays import as_ids
from neurolog.grounding.program import FIXED, TRUE, GroundProgram
from neurolog.probabilistic.annotations import Choice

Literal: TypeAlias = int  # an atom's number, or its complement ~number for the atom's negation
Body: TypeAlias = tuple[Literal, ...]

FALSE: Literal = ~TRUE


class Grounding(NamedTuple):
    """A ground program, some of whose atoms have no rules but are the outcomes of choices."""

    program: GroundProgram
    outcomes: dict[int, tuple[int, int]]  # from an atom to its choice and its place in that
    choices: list[Choice]


class Derivations:
    def __init__(self) -> None:
        self._bodies: list[dict[Body, None]] = [{(): None}]  # for each atom
        self._outcomes: dict[int, tuple[int, int]] = {}
        self._choices: dict[int, Choice] = {}  # by the atom of their first outcome
        self._first_outcomes: dict[Hashable, int] = {}
        self._disjunctions: dict[tuple[Body, ...], int] = {}
        self.size = 0

    def new_atom(self) -> int:
        self._bodies.append({})
        return len(self._bodies) - 1

    def add_rule(self, atom: int, body: Body) -> None:
        if not body:
            self._bodies[atom] = {(): None}
        elif () not in self._bodies[atom]:
            self._bodies[atom][body] = None
            self.size += 1

    def simplified(self, literal: Literal) -> Literal:
        if literal < 0:
            return FALSE if () in self._bodies[~literal] else literal
        return TRUE if () in self._bodies[literal] else literal

    def any_of(self, alternatives: Iterable[Body]) -> Literal:
        """A literal that holds when one of the bodies does. Their atoms must be complete."""
        bodies = tuple(alternatives)
        if not bodies or () in bodies:
            return TRUE if bodies else FALSE
        if len(bodies) == len(bodies[0]) == 1:
            return self._unaliased(bodies[0][0])
        return self._atom_for(bodies)

    def _unaliased(self, literal: Literal) -> Literal:
        """Follows atoms whose one rule has one literal, so that more contradictions show."""
        while len(bodies := self._bodies[literal if literal >= 0 else ~literal]) == 1:
            (body,) = bodies
            if len(body) != 1:
                break
            literal = body[0] if literal >= 0 else ~body[0]
        return literal

    def _atom_for(self, bodies: tuple[Body, ...]) -> int:
        if bodies not in self._disjunctions:
            atom = self._disjunctions[bodies] = self.new_atom()
            for body in bodies:
                self.add_rule(atom, body)
        return self._disjunctions[bodies]

    def first_outcome(self, key: Hashable, choice: Choice) -> int:
        """The atoms of a choice's outcomes are numbered from this one on."""
        if key not in self._first_outcomes:
            first = self._first_outcomes[key] = len(self._bodies)
            self._choices[first] = choice
            for outcome in range(choice.size):
                self._outcomes[self.new_atom()] = (first, outcome)
        return self._first_outcomes[key]

    def grounding(self, goals: Sequence[Body]) -> Grounding:
        """The part that these conjunctions depend on."""
        goal_atoms = [self._atom_for((goal,)) for goal in goals]
        atoms = list(dict.fromkeys([TRUE, *goal_atoms]))
        numbers = {atom: number for number, atom in enumerate(atoms)}
        heads, rows = [], []
        for head, atom in enumerate(atoms):
            for body in self._bodies[atom] if head else ():
                row = []
                for literal in body:
                    used = literal if literal >= 0 else ~literal
                    if used not in numbers:
                        numbers[used] = len(atoms)
                        atoms.append(used)
                    row.append(numbers[used] if literal >= 0 else ~numbers[used])
                heads.append(head)
                rows.append(row)
        width = max([1, *map(len, rows)])
        signed = as_ids([row + [TRUE] * (width - len(row)) for row in rows]).reshape(-1, width)
        program = GroundProgram(
            atoms=as_ids(atoms),
            given=np.arange(len(atoms)) == TRUE,
            goals=as_ids([numbers[atom] for atom in goal_atoms]),
            clause=np.full(len(heads), FIXED),
            head=as_ids(heads),
            body=np.where(signed < 0, ~signed, signed),
            negated=signed < 0,
        )
        places: dict[int, int] = {}
        outcomes = {}
        for number, atom in enumerate(atoms):
            if atom in self._outcomes:
                first, outcome = self._outcomes[atom]
                outcomes[number] = (places.setdefault(first, len(places)), outcome)
        return Grounding(program, outcomes, [self._choices[first] for first in places])
