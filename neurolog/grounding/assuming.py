"""The background, with some relations given outright."""

from collections.abc import Mapping

from neurolog.grounding.relations import Relations
from neurolog.grounding.tables import Relation
from neurolog.logic.terms import Indicator


class Assuming(Relations):
    """Answers from `tables` first. It shares all that `base` has computed, or will."""

    def __init__(self, base: Relations, tables: Mapping[Indicator, Relation]) -> None:
        vars(self).update(vars(base))
        self._tables = tables

    def __getitem__(self, predicate: Indicator) -> Relation:
        if predicate in self._tables:
            return self._tables[predicate]
        return super().__getitem__(predicate)
