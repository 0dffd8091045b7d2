"""From a query and one Python value for each row, to goals with placeholders for their tensors."""

from collections.abc import Mapping, Sequence
from typing import Any

from torch import Tensor

from neurolog.api.arguments import wrong_type
from neurolog.api.values import plain, to_prolog
from neurolog.errors import NeurologError, did_you_mean
from neurolog.logic.terms import NIL, Term, Var, make_list
from neurolog.logic.unification import substitute
from neurolog.probabilistic.batches import Row
from neurolog.probabilistic.networks import INPUT
from neurolog.probabilistic.shapes import Question
from neurolog.syntax.reader import ReadTerm


def make_rows(query: ReadTerm, values: Mapping[str, object], with_answers: bool) -> list[Row]:
    """A template lists the values of `open_names`, if answers are wanted."""
    for name in values:
        if name not in query.names:
            known = ", ".join(query.names) or "none"
            hint = did_you_mean(name, query.names) or f"its variables are {known}"
            raise NeurologError(f"the query has no variable {name}", hint=hint)
    columns = {name: _column(name, value) for name, value in values.items()}
    lengths = {name: len(column) for name, column in columns.items() if column is not None}
    if len(set(lengths.values())) > 1:
        found = ", ".join(f"{name} has {length}" for name, length in lengths.items())
        raise NeurologError(f"every variable needs the same number of rows, but {found}")
    template = NIL
    if with_answers:
        template = make_list(query.names[name] for name in open_names(query, values))
    location, rows = query.location, []
    for number in range(max(lengths.values(), default=1)):
        tensors: list[Tensor] = []
        # In the query's order, so that the keywords' order does not make another shape.
        bindings = {
            var: _term(
                values[name] if (column := columns[name]) is None else column[number], tensors
            )
            for name, var in query.names.items()
            if name in values
        }
        rows.append(Row(Question(substitute(query.term, bindings), template, location), tensors))
    return rows


def open_names(query: ReadTerm, values: Mapping[str, object]) -> list[str]:
    return [name for name in query.names if name not in values and not name.startswith("_")]


def _is_inputs(value: object) -> bool:
    return isinstance(value, Tensor) and value.is_floating_point()


def _column(name: str, value: Any) -> Sequence[Any] | None:
    """One value for each row, or None if the same term serves them all."""
    if _is_inputs(value):
        if not value.ndim:
            raise wrong_type(name, "a batch", value, "its first dimension counts the rows")
        return list(value.unbind())
    if isinstance(value, list | tuple) and value and all(map(_is_inputs, value)):
        if any(not part.ndim or len(part) != len(value[0]) for part in value):
            hint = "for rows of different lengths, give each row as a list of its own tensors"
            raise NeurologError(f"the tensors in {name} differ in their number of rows", hint=hint)
        return list(zip(*value, strict=True))
    if getattr(value, "ndim", 0) > 2:
        hint = "inputs for a network are a floating-point torch tensor"
        raise NeurologError(f"{name} is an array of {value.dtype}", hint=hint)
    value = plain(value)
    return value if isinstance(value, list | tuple | range) else None


def _term(value: Any, tensors: list[Tensor], nested: bool = False) -> Term:
    if _is_inputs(value):
        tensors.append(value)
        return (INPUT, len(tensors) - 1)
    if isinstance(value, list | tuple) and not nested:
        return make_list([_term(item, tensors, nested=True) for item in value])
    return Var() if value is None else to_prolog(value)
