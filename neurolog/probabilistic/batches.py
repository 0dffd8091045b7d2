"""Evaluates the diagrams of a whole batch side by side: a few tensor operations for each level."""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import torch
from torch import Tensor, nn

from neurolog.grounding.arrays import Ids, as_ids
from neurolog.probabilistic.annotations import Annotation, Choice, Learnable, Neural
from neurolog.probabilistic.diagram import ALWAYS, Diagram
from neurolog.probabilistic.networks import Calls, Requests
from neurolog.probabilistic.shapes import Question, Shape
from neurolog.soft.circuit import sum_by


class Row(NamedTuple):
    question: Question
    tensors: list[Tensor]  # what its placeholders stand for


class Sources(NamedTuple):
    """Where the probabilities come from that the program does not state."""

    networks: Mapping[str, nn.Module]
    learnable: Mapping[Annotation, nn.Module]
    stores: Mapping[str, Any]
    device: torch.device


class Evaluation(NamedTuple):
    log_probabilities: Tensor  # the answers of each row in turn, in double precision
    outputs: list[tuple[str, Tensor]]  # each network that ran, with its [call, outcome]
    dtype: torch.dtype  # the precision that the caller works in


_Block: TypeAlias = Calls | Learnable | tuple[float, ...]


def evaluate(rows: Sequence[Row], shapes: Sequence[Shape], sources: Sources) -> Evaluation:
    if not rows:
        return Evaluation(torch.zeros(0, device=sources.device), [], torch.get_default_dtype())
    requests = Requests(sources.stores)
    places = [
        _place(choice, row, requests)
        for row, shape in zip(rows, shapes, strict=True)
        for choice in shape.choices
    ]
    ran = {
        calls: calls.run(sources.networks[calls.annotation.network])
        for calls in requests.calls.values()
    }
    device = next(iter(ran.values())).device if ran else sources.device
    blocks: dict[_Block, Tensor] = {(1.0,): torch.ones(1, dtype=torch.float64, device=device)}
    for block, _ in places:
        if block not in blocks:
            if isinstance(block, tuple):
                blocks[block] = torch.tensor(block, dtype=torch.float64, device=device)
            else:
                found = ran[block] if isinstance(block, Calls) else sources.learnable[block]()
                blocks[block] = found.to(device)
    offsets = dict(
        zip(blocks, accumulate(map(Tensor.numel, blocks.values()), initial=0), strict=False)
    )
    weights = torch.cat([_logarithms(block) for block in blocks.values()])
    starts = as_ids([offsets[block] + place for block, place in places])
    diagram, slots = _side_by_side(shapes, starts)
    values = _log_values(
        diagram, weights.index_select(0, torch.from_numpy(slots).to(device)), shapes
    )
    given = list(ran.values()) or [
        p for module in sources.networks.values() for p in module.parameters()
    ]
    double = any(tensor.dtype == torch.float64 for tensor in given)
    return Evaluation(
        values,
        [(calls.annotation.network, output) for calls, output in ran.items()],
        torch.float64 if double or not given else torch.float32,
    )


def _place(choice: Choice, row: Row, requests: Requests) -> tuple[_Block, int]:
    """The block that holds a choice's distribution, and where in it that starts."""
    annotation = choice.annotation
    if isinstance(annotation, Neural):
        calls, number = requests.add(annotation, choice.inputs, row.tensors)
        return calls, number * choice.size
    return annotation if isinstance(annotation, Learnable) else choice.probabilities, 0


def _logarithms(probabilities: Tensor) -> Tensor:
    """A floor keeps the gradient at 0 right, and small enough for the tensor's own precision."""
    floor = 1e-300 if probabilities.dtype == torch.float64 else 1e-35
    return (probabilities.flatten().double().clamp_min(0) + floor).log()


def _side_by_side(shapes: Sequence[Shape], starts: Ids) -> tuple[Diagram, Ids]:
    """One diagram for all rows, and for each of its edges the place of its weight."""
    diagrams = [shape.diagram for shape in shapes]
    roots, heights, parent, child, choice, outcome = map(
        np.concatenate, zip(*diagrams, strict=True)
    )
    counts = as_ids(
        [
            (len(d.heights), len(s.choices), len(d.parent), len(d.roots))
            for s, d in zip(shapes, diagrams, strict=True)
        ]
    )
    first_node, first_choice, _, _ = (counts.cumsum(axis=0) - counts).T
    _, _, edges, goals = counts.T
    by_height = heights.argsort(kind="stable")
    renamed = np.empty_like(by_height)
    renamed[by_height] = np.arange(len(heights))
    shift = first_node.repeat(edges)
    parent = renamed[parent + shift]
    order = parent.argsort(kind="stable")
    choice, outcome = (choice + first_choice.repeat(edges))[order], outcome[order]
    roots, child = renamed[roots + first_node.repeat(goals)], renamed[child + shift][order]
    diagram = Diagram(roots, heights[by_height], parent[order], child, choice, outcome)
    return diagram, starts[choice] + outcome


def _log_values(diagram: Diagram, weights: Tensor, shapes: Sequence[Shape]) -> Tensor:
    def tensor(array: Ids) -> Tensor:
        return torch.from_numpy(array).to(weights.device)

    nodes = np.bincount(diagram.heights)  # [level]
    levels = diagram.heights[diagram.parent]  # [edge]
    edges = np.bincount(levels, minlength=len(nodes))[1:].tolist()
    parents = tensor(diagram.parent - (nodes.cumsum() - nodes)[levels])  # within their level
    values = weights.new_full((nodes[0],), -math.inf)
    values[ALWAYS::2] = 0  # each row has its own two terminal nodes
    parts = (
        torch.split(whole, edges) if edges else ()
        for whole in (weights, parents, tensor(diagram.child))
    )
    for count, weight, parent, child in zip(nodes[1:].tolist(), *parts, strict=True):
        terms = weight + values.index_select(0, child)
        peaks = terms.new_empty(count).scatter_reduce(
            0, parent, terms.detach(), "amax", include_self=False
        )
        sums = sum_by(parent, (terms - peaks.index_select(0, parent)).exp(), count)
        values = torch.cat([values, sums.log() + peaks])
    answers = as_ids([len(shape.answers) for shape in shapes])
    firsts = (answers + 1).cumsum() - answers - 1
    joint, evidence = np.delete(diagram.roots, firsts), diagram.roots[firsts].repeat(answers)
    return values.index_select(0, tensor(joint)) - values.index_select(0, tensor(evidence))
