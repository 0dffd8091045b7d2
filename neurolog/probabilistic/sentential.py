"""Compiles a ground program bottom-up with PySDD, and reads the result off as a diagram.

The vtree is a spine with a subtree for each choice, whose bits spell its outcome. So every prime
is a set of outcomes of one choice, and no constraint is needed to keep outcomes apart.
"""

import math
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from pysdd.sdd import SddManager, Vtree

from neurolog.grounding.arrays import as_ids
from neurolog.grounding.program import TRUE, GroundProgram
from neurolog.probabilistic.components import components
from neurolog.probabilistic.diagram import ALWAYS, NEVER, Diagram

Sdd: TypeAlias = Any


class Formula(NamedTuple):
    """A grounding without its terms, which is all that compiling needs."""

    program: GroundProgram
    outcomes: dict[int, tuple[int, int]]
    sizes: list[int]  # of the choices


class Outgrown(Exception):
    pass


class Limit(NamedTuple):
    elements: int  # of the SDD, those of intermediate results included
    pairs: float = math.inf  # of elements of two operands, which bounds what one operation can cost
    deadline: float = math.inf


def compile_formula(formula: Formula, causes_first: bool, limit: Limit) -> Diagram:
    """Choices are tested in the order in which the rules use them, or in its reverse."""
    program = formula.program
    assert program.negated is not None
    rules: list[list[list[int]]] = [[] for _ in program.atoms]
    signed = np.where(program.negated, ~program.body, program.body)
    for head, body in zip(program.head.tolist(), signed.tolist(), strict=True):
        rules[head].append([literal for literal in body if literal != TRUE])

    def needs(atom: int) -> list[int]:
        return [literal if literal >= 0 else ~literal for body in rules[atom] for literal in body]

    goals = program.goals.tolist()
    groups = list(components(goals, needs))
    order = _order_of_use(groups, needs, formula.outcomes)
    builder = _Builder(order if causes_first else order[::-1], formula.sizes, limit)
    values = [builder.false] * len(rules)
    values[TRUE] = builder.true
    for group in groups:
        if group[0] in formula.outcomes:
            values[group[0]] = builder.outcome(*formula.outcomes[group[0]])
        elif len(group) == 1 and group[0] != TRUE:
            values[group[0]] = builder.derive(rules[group[0]], values)
        elif len(group) > 1:
            # No cycle passes through negation, so values only grow, up to the least model.
            users: dict[int, list[int]] = {atom: [] for atom in group}
            for atom in group:
                for needed in needs(atom):
                    users.get(needed, []).append(atom)
            waiting, is_waiting = deque(reversed(group)), set(group)
            while waiting:
                is_waiting.remove(atom := waiting.popleft())
                value = builder.derive(rules[atom], values)
                if value.id != values[atom].id:
                    values[atom] = value
                    waiting.extend(u for u in dict.fromkeys(users[atom]) if u not in is_waiting)
                    is_waiting.update(users[atom])
    return builder.diagram([values[goal] for goal in goals])


def _order_of_use(
    groups: list[list[int]], needs: Callable[[int], list[int]], outcomes: dict[int, tuple[int, int]]
) -> list[int]:
    """A choice goes with the first atom that combines it with something else."""
    choices = {atom: choice for atom, (choice, _) in outcomes.items()}
    order = []
    for atom in chain.from_iterable(groups):
        needed = needs(atom)
        if len(needed) == 1 and needed[0] in choices:
            choices[atom] = choices[needed[0]]
        else:
            order += [choices[other] for other in needed if other in choices]
    return list(dict.fromkeys([*order, *choices.values()]))


class _Builder:
    def __init__(self, order: Sequence[int], sizes: Sequence[int], limit: Limit) -> None:
        self._sizes = sizes
        self._limit = limit
        # One more variable ends the spine, so that every choice hangs to its left.
        self._manager = SddManager.from_vtree(Vtree(len(order) + 1, vtree_type="right"))
        self._manager.auto_gc_and_minimize_off()
        self.true, self.false = self._manager.true(), self._manager.false()
        self._bits: dict[int, list[int]] = {}
        self._places: list[tuple[int, bool]] = []  # by vtree position: choice, whether on the spine
        for first, choice in enumerate(order, 1):
            bits = self._bits[choice] = [first]
            while 2 ** len(bits) < sizes[choice]:
                self._manager.add_var_after(bits[-1])
                bits.append(self._manager.var_count())
            self._places += [(choice, False)] * (2 * len(bits) - 1) + [(choice, True)]
        self._outcomes: dict[int, list[Sdd]] = {}
        self._members: dict[int, list[int]] = {}

    def outcome(self, choice: int, outcome: int) -> Sdd:
        if choice not in self._outcomes:
            # Leaves of a binary tree are split until there is one for each outcome.
            codes = deque([(self.true, 0)])
            while len(codes) < self._sizes[choice]:
                code, length = codes.popleft()
                bit = self._manager.literal(self._bits[choice][length])
                codes += [(code & bit, length + 1), (code & ~bit, length + 1)]
            self._outcomes[choice] = [code for code, _ in codes]
        return self._outcomes[choice][outcome]

    def derive(self, bodies: list[list[int]], values: list[Sdd]) -> Sdd:
        conjoin, disjoin = self._manager.conjoin, self._manager.disjoin
        terms = [
            self._fold(conjoin, [values[n] if n >= 0 else ~values[~n] for n in body] or [self.true])
            for body in bodies
        ]
        return self._fold(disjoin, terms or [self.false])

    def _fold(self, operation: Any, operands: list[Sdd]) -> Sdd:
        """In pairs, since one at a time would rebuild a growing diagram for each operand."""
        size, (elements, pairs, deadline) = self._manager.size, self._limit
        while len(operands) > 1:
            merged = []
            for place in range(1, len(operands), 2):
                left, right, total = operands[place - 1], operands[place], size()
                is_costly = total * total > pairs and _pairs(left, right) > pairs
                if total > elements or is_costly or time.monotonic() > deadline:
                    raise Outgrown
                merged.append(operation(left, right))
            operands = merged + operands[2 * len(merged) :]
        return operands[0]

    def diagram(self, roots: list[Sdd]) -> Diagram:
        nodes = [self.false, self.true]
        numbers = {self.false.id: NEVER, self.true.id: ALWAYS}

        def number(node: Sdd) -> int:
            if (known := numbers.setdefault(node.id, len(nodes))) == len(nodes):
                nodes.append(node)
            return known

        root_numbers = [number(root) for root in roots]
        edges: list[int] = []
        children: list[list[int]] = []
        positions = []
        for parent, node in enumerate(nodes):
            children.append([])
            positions.append(node.vtree().position() if parent > ALWAYS else len(self._places))
            for choice, prime, sub in self._branches(node, positions[-1]):
                children[parent].append(child := number(sub))
                for outcome in self._outcomes_in(prime, choice):
                    edges += (parent, child, choice, outcome)
        heights = [0] * len(nodes)
        for parent in sorted(range(2, len(nodes)), key=positions.__getitem__, reverse=True):
            heights[parent] = 1 + max(heights[child] for child in children[parent])
        by_height = np.argsort(heights, kind="stable")
        renamed = by_height.argsort()
        table = as_ids(edges).reshape(-1, 4)
        table[:, :2] = renamed[table[:, :2]]
        columns = table[table[:, 0].argsort(kind="stable")].T
        return Diagram(renamed[as_ids(root_numbers)], as_ids(heights)[by_height], *columns)

    def _branches(self, node: Sdd, position: int) -> Iterator[tuple[int, Sdd, Sdd]]:
        if position < len(self._places):
            choice, on_spine = self._places[position]
            for prime, sub in node.elements() if on_spine else [(node, self.true)]:
                if not sub.is_false():
                    yield choice, prime, sub

    def _outcomes_in(self, prime: Sdd, choice: int) -> list[int]:
        if prime.id not in self._members:
            codes = enumerate(self._outcomes[choice])
            self._members[prime.id] = [n for n, code in codes if not (code & prime).is_false()]
        return self._members[prime.id]


def _pairs(left: Sdd, right: Sdd) -> int:
    """Measuring an SDD walks all of it, which is not worth it beside a mere literal."""
    return int(left.size() * right.size()) if left.is_decision() and right.is_decision() else 0
