"""Gathers the inputs that a batch needs from each network, and runs the network once on them."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from neurolog.errors import Location, NeurologError
from neurolog.logic.terms import NIL, String, Term, split_list, term_key
from neurolog.probabilistic.annotations import Neural
from neurolog.syntax.writer import write_term

INPUT = "$input"  # $input(N) is the placeholder for a row's Nth tensor

_SLACK = 1e-2  # of a sum of probabilities, which half precision needs


class Calls:
    """The distinct calls that a batch makes of one network, with arguments of the same sizes."""

    def __init__(self, annotation: Neural) -> None:
        self.annotation = annotation
        self.arguments: list[list[Any]] = []  # [call][argument]

    def run(self, networks: Mapping[str, nn.Module]) -> Tensor:
        """The distribution of each call, [call, outcome]."""
        network = networks[self.annotation.network]
        try:
            columns = zip(*self.arguments, strict=True)
            output = network(*(_batched(column, network) for column in columns))
        except NeurologError:
            raise
        except Exception as cause:
            raise self._error(f"raised {type(cause).__name__}: {cause}") from cause
        domain = self.annotation.domain
        count, width = len(self.arguments), len(domain) if domain else 1
        if not isinstance(output, Tensor) or not output.is_floating_point():
            kind = output.dtype if isinstance(output, Tensor) else type(output).__name__
            raise self._error(f"returned {kind}, not a floating-point tensor")
        if output.shape != (count, width) and (width > 1 or output.shape != (count,)):
            hint = "it must return a row for each input, and a column for each outcome"
            raise self._error(
                f"returned the shape {list(output.shape)}, not {[count, width]}", hint
            )
        if output.ndim == 1:
            output = output[:, None]
        if not domain:
            output = torch.cat([output, 1 - output], dim=1)
        seen = output.detach()
        if not (seen.min().item() >= 0 and all(abs(s - 1) < _SLACK for s in seen.sum(1).tolist())):
            if seen.isnan().any():
                raise self._error("returned NaN", "check its inputs, or lower the learning rate")
            hint = f"end it with {'nn.Softmax(dim=1)' if domain else 'nn.Sigmoid()'}"
            raise self._error("returned values that are not probabilities", hint)
        return output

    def _error(self, what: str, hint: str | None = None) -> NeurologError:
        annotation = self.annotation
        return NeurologError(f"the network {annotation.network} {what}", annotation.location, hint)


class Requests:
    """`stores` gives the tensor that a term such as image(17) stands for."""

    def __init__(self, stores: Mapping[str, Any]) -> None:
        self.calls: dict[Hashable, Calls] = {}
        self._stores = stores
        self._places: dict[Hashable, tuple[Calls, int]] = {}

    def add(
        self, annotation: Neural, terms: Sequence[Term], tensors: Sequence[Tensor]
    ) -> tuple[Calls, int]:
        """Where the distribution for these inputs will be."""
        identity = call_identity(annotation, terms, tensors)
        if identity not in self._places:
            arguments = [self._argument(term, tensors, annotation) for term in terms]
            kind = (identity[0], *map(_kind, arguments))
            calls = self.calls.get(kind) or self.calls.setdefault(kind, Calls(annotation))
            self._places[identity] = calls, len(calls.arguments)
            calls.arguments.append(arguments)
        return self._places[identity]

    def _argument(self, term: Term, tensors: Sequence[Tensor], annotation: Neural) -> Any:
        match term:
            case (str(name), int(index)) if name == INPUT and 0 <= index < len(tensors):
                return tensors[index]
            case (str(name), _) if name in self._stores:
                return stored_input(self._stores, term, annotation.location)
            case int() | float() | str():
                return term
            case String():
                return term.text
        items, tail = split_list(term)
        if tail != NIL:
            raise NeurologError(
                f"the network {annotation.network} cannot take {write_term(term)}",
                annotation.location,
                f'if that stands for a tensor, give inputs={{"{term[0]}": tensors}}',
            )
        return [self._argument(item, tensors, annotation) for item in items]


def stored_input(stores: Mapping[str, Any], term: Term, location: Location | None = None) -> Any:
    name, index = term
    with suppress(LookupError, TypeError):
        if type(index) is not int or index >= 0:
            found = stores[name][index]
            return torch.tensor(found) if isinstance(found, np.ndarray) else found
    raise NeurologError(f"the inputs have no {write_term(term)}", location)


@contextmanager
def in_mode(networks: nn.ModuleDict, training: bool) -> Iterator[None]:
    """A frozen network is never in training mode, which would change its running statistics."""
    before = {module: module.training for module in networks.modules()}
    for network in networks.values():
        network.train(training and any(p.requires_grad for p in network.parameters()))
    try:
        yield
    finally:
        for module, was_training in before.items():
            module.training = was_training


def call_identity(
    annotation: Neural, terms: Sequence[Term], tensors: Sequence[Tensor]
) -> tuple[Hashable, ...]:
    """Two calls share this if they must give the same distribution."""
    network = (annotation.network, annotation.domain and len(annotation.domain))
    return (network, *(_identity(term, tensors) for term in terms))


def _identity(term: Term, tensors: Sequence[Tensor]) -> Hashable:
    if type(term) is int or type(term) is str:
        return term
    if type(term) is tuple and term[0] == INPUT:
        return (id(tensors), term)
    key: Any = term_key(term)
    return (id(tensors), key) if (INPUT, 2) in key else key


def _kind(argument: Any) -> object:
    """Arguments of one kind can be stacked."""
    if isinstance(argument, Tensor):
        return argument.shape
    return tuple(map(_kind, argument)) if isinstance(argument, list) else type(argument)


def _batched(column: Sequence[Any], network: nn.Module) -> Any:
    """Tensors and numbers, and lists of them, become one tensor. Anything else is a list."""
    if _all(column, lambda value: isinstance(value, Tensor)):
        return _stacked(column)
    if _all(column, lambda value: isinstance(value, int | float)):
        parameter = next(network.parameters(), None)
        return torch.tensor(column, device=None if parameter is None else parameter.device)
    return list(column)


def _all(values: Sequence[Any], test: Callable[[Any], bool]) -> bool:
    return all(_all(value, test) if type(value) is list else test(value) for value in values)


def _stacked(values: Sequence[Any]) -> Tensor:
    return torch.stack([_stacked(value) if type(value) is list else value for value in values])
