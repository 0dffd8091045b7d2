"""A table's columns as numbers, and the conditions that a rule may put on them."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from neurolog.grounding.arrays import Floats, Ids, Mask
from neurolog.problem.tables.table import Cell, Column, Table

_MOST_CATEGORIES = 50  # of one column
_FEW_ROWS = 20  # among which a value that is seen once may still matter


class Attribute(NamedTuple):
    """A column's number; or else 1 where it holds the category, and 0 where it does not."""

    column: str
    numeric: bool
    category: Cell = None  # None stands for an empty cell


class Condition(NamedTuple):
    """A missing number is neither above a threshold nor below it."""

    attribute: int
    above: bool
    threshold: float = 0.5

    def holds(self, values: Floats) -> Mask:
        own = values[:, self.attribute]
        return own > self.threshold if self.above else own <= self.threshold


class Rule(NamedTuple):
    label: int
    conditions: tuple[Condition, ...]

    def fires(self, values: Floats) -> Mask:
        fired = np.ones(len(values), dtype=bool)
        for condition in self.conditions:
            fired &= condition.holds(values)
        return fired

    def without(self, at: int) -> "Rule":
        return Rule(self.label, self.conditions[:at] + self.conditions[at + 1 :])

    def with_condition(self, condition: Condition) -> "Rule":
        """Of two bounds on the same side of an attribute, the tighter stays."""
        rivals = [old for old in self.conditions if old[:2] == condition[:2]]
        tightest = (max if condition.above else min)([condition, *rivals])
        others = [old for old in self.conditions if old not in rivals]
        return Rule(self.label, tuple(sorted([*others, tightest])))


def find_attributes(columns: Sequence[Column], rows: Sequence[int]) -> list[Attribute]:
    """Those that vary over these rows."""
    found = []
    for column in columns:
        counts = Counter(column.values[row] for row in rows)
        if column.numeric and len(counts) - (None in counts) > 1:
            found.append(Attribute(column.name, numeric=True))
        common = counts.most_common(_MOST_CATEGORIES)
        if column.numeric:
            common = [(None, counts[None])]
        least = 1 if len(rows) <= _FEW_ROWS else 2
        found += [Attribute(column.name, False, v) for v, n in common if least <= n < len(rows)]
    return found


def attribute_values(attributes: Sequence[Attribute], table: Table, rows: Sequence[int]) -> Floats:
    """[row, attribute], with NaN for a missing number."""
    cells = {column.name: [column.values[row] for row in rows] for column in table.attributes}
    values = np.empty((len(rows), len(attributes)), order="F")
    for at, (name, numeric, category) in enumerate(attributes):
        values[:, at] = cells[name] if numeric else [cell == category for cell in cells[name]]
    return values


class Sample(NamedTuple):
    """The rows to learn from."""

    attributes: Sequence[Attribute]
    values: Floats  # [row, attribute]
    labels: Ids  # [row]
    classes: int

    def at_most(self, size: int, seed: int) -> "Sample":
        rows = some_rows(self.labels, size, seed)
        return self._replace(values=np.asfortranarray(self.values[rows]), labels=self.labels[rows])


def some_rows(labels: Ids, size: int, seed: int) -> Ids:
    """About that many at random, with the classes in their proportions, and none left out."""
    if len(labels) <= size:
        return np.arange(len(labels))
    random, share = np.random.default_rng(seed), size / len(labels)
    groups = (random.permutation(np.flatnonzero(labels == label)) for label in np.unique(labels))
    return np.concatenate([group[: max(5, round(share * len(group)))] for group in groups])


def roundest(low: float, high: float) -> float:
    """A number with few digits, well inside the gap: at least `low`, and under `high`."""
    middle, half = low / 2 + high / 2, high / 2 - low / 2
    if 0 < half < 1e300 and abs(middle) < 1e300:  # beyond, rounding may overflow
        coarsest = -math.floor(math.log10(half)) - 2
        for digits in range(coarsest, coarsest + 4):
            number = round(middle, digits)
            if abs(number - middle) <= 0.6 * half and low <= number < high:
                return number + 0.0  # never -0.0
    return low
