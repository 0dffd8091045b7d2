"""Strongly connected components, for graphs of predicates and of ground atoms."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def components(
    roots: Iterable[Node], successors: Callable[[Node], Iterable[Node]]
) -> Iterator[list[Node]]:
    """Each component that the roots reach, after all those that it reaches (Gabow's method)."""
    places: dict[Node, int | None] = {}  # on the stack; None once a node's component is out
    stack: list[Node] = []
    boundaries: list[int] = []
    path: list[tuple[int, Iterator[Node]]] = [(-1, iter(roots))]
    while path:
        place, remaining = path[-1]
        for node in remaining:
            if node not in places:
                places[node] = len(stack)
                boundaries.append(len(stack))
                path.append((len(stack), iter(successors(node))))
                stack.append(node)
                break
            if (earlier := places[node]) is not None:
                while boundaries[-1] > earlier:
                    boundaries.pop()
        else:
            path.pop()
            if boundaries and boundaries[-1] == place:
                component = stack[boundaries.pop() :]
                del stack[place:]
                places.update(dict.fromkeys(component))
                yield component
