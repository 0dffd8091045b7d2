"""ProbLog's test programs: whether each gives its stated outcome, and the time beside ProbLog's."""

import json
import math
import re
import sys
from argparse import Namespace
from pathlib import Path

from neurolog.syntax.reader import read_term
from neurolog.syntax.writer import write_term
from suites.measure import Run, measure, print_table

BAD_INPUT = 2


def stated_outcome(text: str) -> dict[str, float] | None:
    """The probabilities that a program's comments give, or None if they give an error."""
    block = re.search(r"%\s*Expected outcome:.*\n((?:%.*\n)*)", text)
    lines = block[1] if block else ""
    if re.match(r"%\s*ERROR", lines):
        return None
    pairs = re.findall(r"^%\s*([a-z\\]\S*(?:\(.*\))?)\s+([\d.e-]+)\s*$", lines, re.MULTILINE)
    pairs += re.findall(r"query\((.*)\)\.\s*%\s*outcome:\s*(\S+)", text)
    return {write_term(read_term(query)): float(value) for query, value in pairs}


def is_as_stated(run: Run, stated: dict[str, float] | None) -> bool:
    if stated is None or run.status:
        return stated is None and run.status == BAD_INPUT
    found = json.loads(run.stdout)["probabilities"]
    return found.keys() == stated.keys() and all(
        math.isclose(found[query], stated[query], abs_tol=1e-7) for query in stated
    )


def row(file: Path) -> list[str]:
    ours = measure([sys.executable, "-m", "neurolog", "infer", file, "--json"])
    theirs = measure([sys.executable, "-m", "problog", file])
    verdict = "yes" if is_as_stated(ours, stated_outcome(file.read_text())) else "NO"
    return [file.stem, verdict, f"{ours.cpu_seconds:.2f}", f"{theirs.cpu_seconds:.2f}"]


def run(options: Namespace) -> None:
    every = (options.shared / "data" / "problog").glob("*.pl")
    files = sorted(path for path in every if options.only in path.name)
    print_table(["program", "as stated", "neurolog, CPU s", "ProbLog, CPU s"], map(row, files))
