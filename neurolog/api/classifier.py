"""The table learner as a scikit-learn classifier."""

import math
from numbers import Real
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import check_random_state
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from neurolog.api.learning import as_run
from neurolog.api.values import plain
from neurolog.grounding.arrays import Floats
from neurolog.learners.names import DEFAULT_TIMEOUT
from neurolog.learners.saving import write_weighted
from neurolog.learners.tabular.clauses import as_program, as_weighted
from neurolog.learners.tabular.model import fit_table
from neurolog.problem.settings import check_settings
from neurolog.problem.tables.cells import simplest
from neurolog.problem.tables.posing import table_bias, write_facts
from neurolog.problem.tables.table import Cell, Column, Table, predicate_names

_ANY_CELLS = {"dtype": None, "ensure_all_finite": False}


class RuleClassifier(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """Rules with learned thresholds, over columns of numbers or of text. NaN is an empty cell.

    weighted: predict by the vote of all the weighted rules; if false, by `program_` alone.
    max_body, restarts, steps: the settings of those names; None leaves one to neurolog.
    random_state, timeout, device: as `seed`, `timeout` and `device` in `learn`.

    After `fit`, `program_` and `weighted_program_` hold Prolog text, which runs with `facts(X)`.
    """

    def __init__(
        self,
        *,
        weighted: bool = True,
        max_body: int | None = None,
        restarts: int | None = None,
        steps: int | None = None,
        timeout: float = DEFAULT_TIMEOUT,
        device: str = "auto",
        random_state: Any = 0,
    ) -> None:
        self.weighted = weighted
        self.max_body = max_body
        self.restarts = restarts
        self.steps = steps
        self.timeout = timeout
        self.device = device
        self.random_state = random_state

    def fit(self, X: Any, y: Any) -> Self:
        given = {name: plain(getattr(self, name)) for name in ("max_body", "restarts", "steps")}
        settings = check_settings({name: v for name, v in given.items() if v is not None})
        seed = plain(self.random_state)
        if type(seed) is not int:
            seed = check_random_state(self.random_state).randint(2**31 - 1)
        run = as_run(self.timeout, seed, self.device)
        cells, y = validate_data(self, _keeping_types(X), y, **_ANY_CELLS)
        check_classification_targets(y)
        self.classes_, labels = np.unique(y, return_inverse=True)
        if len(self.classes_) < 2:
            raise ValueError("y has only one class, and rules must tell at least two apart")
        headers = getattr(self, "feature_names_in_", [f"x{at}" for at in range(cells.shape[1])])
        target, *names = predicate_names(["class", *headers])
        numeric = [all(type(cell) is not str for cell in map(_cell, own)) for own in cells.T]
        self._columns = [
            Column(name, header, (), kind)
            for name, header, kind in zip(names, headers, numeric, strict=True)
        ]
        self._labels = [_label(label) for label in self.classes_]
        table = self._table(
            cells, Column(target, "class", [self._labels[at] for at in labels], False)
        )
        self._model = fit_table(
            table, range(len(labels)), table_bias(table, settings), settings, run
        )
        self.program_ = str(as_program(self._model, table))
        self.weighted_program_ = write_weighted(as_weighted(self._model, table))
        return self

    def predict_proba(self, X: Any) -> Floats:
        table = self._unlabelled(X)
        if self.weighted:
            logs = -np.logaddexp(0, -self._model.log_odds(table))
            scores = np.exp(logs - logs.max(axis=1, keepdims=True))
        else:
            scores = np.eye(len(self.classes_))[self._model.decide(table)]
        scores = scores[:, [self._model.classes.index(label) for label in self._labels]]
        return np.asarray(scores / scores.sum(axis=1, keepdims=True))

    def predict(self, X: Any) -> NDArray[Any]:
        best = self.predict_proba(X).argmax(axis=1)
        return np.asarray(self.classes_[best])

    def facts(self, X: Any) -> str:
        """The rows as Prolog text, in which they are called row1, row2 and so on."""
        return write_facts(self._unlabelled(X))

    def _unlabelled(self, X: Any) -> Table:
        check_is_fitted(self, "program_")
        cells = validate_data(self, _keeping_types(X), reset=False, **_ANY_CELLS)
        return self._table(cells, Column("", "", (), False))

    def _table(self, cells: NDArray[Any], labels: Column) -> Table:
        columns = [
            column._replace(values=[_cell(value) for value in own])
            for column, own in zip(self._columns, cells.T, strict=True)
        ]
        for column in columns:
            if column.numeric and (words := [v for v in column.values if type(v) is str]):
                raise ValueError(f"column {column.header} held numbers, and now holds {words[0]!r}")
        return Table("X", (*columns, labels), [None] * len(cells))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.string = True
        return tags


def _keeping_types(X: Any) -> Any:
    """NumPy would turn the numbers of a list into text if one cell is text."""
    if isinstance(X, list | tuple) and np.asarray(X).dtype.kind == "U":
        return np.array(X, dtype=object)
    # pandas has no common type for dates and numbers, and sklearn makes floats of its Booleans.
    is_mixed = hasattr(X, "columns") and hasattr(X, "astype") and len(set(map(str, X.dtypes))) > 1
    return X.astype(object) if is_mixed else X


def _cell(value: object) -> Cell:
    if isinstance(value, float | Real | np.bool_):
        number = float(value)
        if math.isinf(number):
            raise ValueError("X holds infinity; use NaN for a value that is not known")
        return None if math.isnan(number) else simplest(number)
    return None if value is None or type(value).__name__ in ("NAType", "NaTType") else str(value)


def _label(value: object) -> Cell:
    label = plain(value)
    if type(label) is bool:
        return str(label).lower()
    return label if type(label) is int else _cell(label)
