"""A rule of two literals from up to a million facts, with 5% of the examples mislabelled."""

import json
import random
import sys
import tempfile
from argparse import Namespace
from pathlib import Path

from suites.measure import Run, measure, print_table

SIZES = (100_000, 1_000_000)  # facts; there is an example for every five
RELATIONS = ("knows", "likes", "owes", "visits")
NOISE = 0.05
RULE = "target(A, B) :- knows(A, C), likes(C, B)."


def run(options: Namespace) -> None:
    runs = [_learn(facts) for facts in SIZES]
    rows = (
        (
            f"{facts:,}",
            f"{facts // 5:,}",
            "yes" if json.loads(ours.stdout)["program"].strip() == RULE else "no",
            f"{ours.seconds:.1f}",
            f"{ours.seconds / runs[0].seconds:.1f}",
            f"{ours.megabytes:.0f}",
        )
        for facts, ours in zip(SIZES, runs, strict=True)
    )
    print_table(("facts", "examples", "the right rule", "seconds", "ratio", "MB"), rows)


def _learn(facts: int) -> Run:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "train.pl")
        path.write_text(problem(facts), encoding="utf-8")
        ours = measure([sys.executable, "-m", "neurolog", "learn", path, "--json"])
    if not ours.stdout:
        sys.exit(f"learning from {facts} facts failed:\n{ours.stderr}")
    return ours


def problem(facts: int) -> str:
    dice, people = random.Random(facts), facts // 10
    lines = [":- target(target/2)."]
    links: dict[str, dict[int, list[int]]] = {name: {} for name in RELATIONS}
    for name, table in links.items():
        for pair in dice.sample(range(people**2), facts // len(RELATIONS)):
            source, sink = divmod(pair, people)
            table.setdefault(source, []).append(sink)
            lines.append(f"{name}(p{source},p{sink}).")

    def reached(person: int) -> list[int]:
        known = links["knows"].get(person, ())
        return [liked for friend in known for liked in links["likes"].get(friend, ())]

    examples: dict[tuple[int, int], bool] = {}
    while len(examples) < facts // 5:
        person = dice.randrange(people)
        if ends := reached(person):
            other = dice.choice(ends) if len(examples) % 2 else dice.randrange(people)
            examples[person, other] = (other in ends) != (dice.random() < NOISE)
    lines += [
        f"{'pos' if label else 'neg'}(target(p{a},p{b}))." for (a, b), label in examples.items()
    ]
    return "\n".join(lines) + "\n"
