"""The engine's speed: whole-process time beside SWI-Prolog's, on the same files."""

import shutil
import sys
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from suites.measure import Run, measure, print_table

REPEATS = 3

NAIVE_REVERSE = """
app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
nrev([], []).
nrev([H|T], R) :- nrev(T, S), app(S, [H], R).
main(First) :- numlist(1, 30, L), ( between(1, 20000, _), nrev(L, _), fail ; nrev(L, [First|_]) ).
"""

QUEENS = """
pick(X, [X|T], T).
pick(X, [H|T], [H|R]) :- pick(X, T, R).
safe(_, [], _).
safe(Q, [P|Ps], D) :- Q =\\= P + D, Q =\\= P - D, E is D + 1, safe(Q, Ps, E).
place([], Qs, Qs).
place(Free, Placed, Qs) :- pick(Q, Free, Rest), safe(Q, Placed, 1), place(Rest, [Q|Placed], Qs).
main(Count) :- numlist(1, 10, L), findall(Qs, place(L, [], Qs), All), length(All, Count).
"""

CLOSURE = """
:- table path/2.
path(X, Y) :- edge(X, Y).
path(X, Y) :- path(X, Z), edge(Z, Y).
main(Count) :- aggregate_all(count, path(_, _), Count).
"""

LOOK_UP = "main(Count) :- aggregate_all(count, (link(n7, X, _), link(_, X, _)), Count).\n"

SMALL = """
parent(ann, bob).
parent(bob, cat).
grandparent(X, Z) :- parent(X, Y), parent(Y, Z).
main(Z) :- grandparent(ann, Z).
"""


class Benchmark(NamedTuple):
    name: str
    program: str  # defines main/1
    answer: str


def benchmarks() -> Iterator[Benchmark]:
    ring = "".join(f"edge({n}, {(n + 1) % 500}).\n" for n in range(500))
    yield Benchmark("start-up, on a small file", SMALL, "cat")
    yield Benchmark("naive reverse, 10 million inferences", NAIVE_REVERSE, "30")
    yield Benchmark("10 queens, all solutions", QUEENS, "724")
    yield Benchmark("tabled closure, 250,000 pairs", CLOSURE + ring, "250000")
    links = "".join(f"link(n{n // 5}, n{n * 7 % 100_000}, {n}).\n" for n in range(500_000))
    yield Benchmark("load and query 500,000 facts", LOOK_UP + links, "25")


def timed(command: list[object], expected: str) -> Run:
    run = measure(command)
    if run.stdout.strip().removesuffix(".") != expected:
        raise SystemExit(f"{command[0]} did not answer {expected}:\n{run.stdout}{run.stderr}")
    return run


def row(benchmark: Benchmark, file: Path) -> list[str]:
    """The two systems take turns, so that both meet the same load. Each keeps its best run."""
    file.write_text(benchmark.program)
    ours = [sys.executable, "-m", "neurolog", "query", file, "-g", "main(X)", "--limit", 1]
    theirs = ["swipl", "-q", "-g", "main(X), print(X)", "-t", "halt", file]
    pairs = [
        (timed(ours, f"X = {benchmark.answer}"), timed(theirs, benchmark.answer))
        for _ in range(REPEATS)
    ]
    neurolog, swipl = (min(runs) for runs in zip(*pairs, strict=True))
    times = [f"{neurolog.seconds:.2f}", f"{swipl.seconds:.2f}"]
    ratio = neurolog.seconds / swipl.seconds
    return [benchmark.name, *times, f"{ratio:.1f}"]


def run(options: Namespace) -> None:
    if shutil.which("swipl") is None:
        raise SystemExit("this suite needs SWI-Prolog")
    with tempfile.TemporaryDirectory() as folder:
        chosen = (benchmark for benchmark in benchmarks() if options.only in benchmark.name)
        rows = (row(benchmark, Path(folder) / "program.pl") for benchmark in chosen)
        print_table(["benchmark", "neurolog, s", "SWI-Prolog, s", "ratio"], rows)
