"""Small problems of the kinds that trouble users, each against what its user should get."""

import sys
from argparse import Namespace
from pathlib import Path
from typing import NamedTuple

from suites.learning import judge, problems
from suites.measure import measure, print_table


class Expected(NamedTuple):
    status: int  # with 0, the program must be exact on test.pl
    said_once: tuple[str, ...] = ()


EXPECTED = {
    "positives-only": Expected(0, ("no negative examples",)),
    "raising-background": Expected(0, ("type error",)),
    "contradiction": Expected(0, ("is given as both pos and neg",)),
    "nothing-to-learn": Expected(1, ("no program was learned", "at random")),
    "misspelt-mode": Expected(2, ("train.pl:3:", "parent/2?")),
    "unreachable-mode": Expected(1, ("no program was learned", "warning: parent(+human")),
    "capital-predicate": Expected(2, ("train.pl:5:", "it is a variable")),
    "missing-full-stop": Expected(2, ("train.pl:5:", "add a full stop")),
    "wrong-arity": Expected(2, ("examples are of grandparent/2",)),
}


def run(options: Namespace) -> None:
    rows = (_row(options, folder) for folder in problems(options, "tasks/pitfalls"))
    print_table(("case", "as it should be", "exit status", "seconds"), rows)


def _row(options: Namespace, folder: Path) -> list[object]:
    status, said_once = EXPECTED.get(folder.name, Expected(0))
    ours = measure(
        [sys.executable, "-m", "neurolog", "learn", folder / "train.pl", "--timeout", 30]
    )
    right = ours.status == status and all(ours.stderr.count(text) == 1 for text in said_once)
    if right and not status:
        right = judge(options, ours.stdout, folder / "test.pl")["accuracy"] == 1
    return [folder.name, "yes" if right else "no", ours.status, f"{ours.seconds:.1f}"]
