"""Recognises classification: examples that offer each case the same classes, one of them true."""

from collections.abc import Hashable, Sequence

from neurolog.logic.terms import arguments, indicator, term_key
from neurolog.problem.problem import Example


def rival_groups(examples: Sequence[Example]) -> list[list[int]] | None:
    """For each case, the places of its examples, which differ only in their last argument.

    None unless every case has one positive example, and a negative for each other class.
    """
    groups: dict[Hashable, list[int]] = {}
    classes: dict[Hashable, None] = {}
    for at, example in enumerate(examples):
        if len(parts := arguments(example.atom)) < 2:
            return None
        groups.setdefault((indicator(example.atom), term_key(("", *parts[:-1]))), []).append(at)
        classes[term_key(parts[-1])] = None

    def is_case(rows: list[int]) -> bool:
        offered = {term_key(arguments(examples[at].atom)[-1]) for at in rows}
        truths = sum(examples[at].positive for at in rows)
        return len(rows) == len(offered) == len(classes) and truths == 1

    found = list(groups.values())
    return found if len(classes) > 1 and all(map(is_case, found)) else None
