"""Progol, ∂ILP and dNL, and Shindo et al.'s comparison of slots with weights on pairs."""

import time
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from statistics import mean, median

import numpy as np
import torch

from neurolog.budget import Budget
from neurolog.candidates.beam import beam_search
from neurolog.candidates.refinement import language_of
from neurolog.grounding.crisp import without_dead_instances
from neurolog.grounding.evidence import Evidence
from neurolog.problem.loading import load_problem
from neurolog.soft.pairs import Pairs
from neurolog.soft.slots import Encoding, Slots
from neurolog.soft.training import Schedule, SoftProgram, train
from suites.learning import Trial, problems, trials
from suites.measure import print_table
from suites.shindo import PAPER

DATALOG_METHODS = ("auto", "dilp", "dnl")
DATALOG_TIMEOUT = 30
TIMED_STEPS = 50
EXPERIMENTS = Path(__file__).resolve().parents[2] / "programs" / "dnl"


def run(options: Namespace) -> None:
    columns = [f"{method} {what}" for method in DATALOG_METHODS for what in ("exact", "seconds")]
    print_table(("task", *columns), _datalog(options))
    print_table(
        ("problem", "method", "exact", "training accuracy", "size", "seconds"), _fits(options)
    )
    columns = [
        f"{what}, {kind}" for what in ("parameters", "ms a step") for kind in ("slots", "pairs")
    ]
    print_table(("task", "clauses", *columns), _slots_against_pairs(options))


def _rate(runs: list[Trial]) -> list[str]:
    seconds = median(run.run.seconds for run in runs)
    return [f"{sum(run.exact for run in runs)}/{len(runs)}", f"{seconds:.1f}"]


def _datalog(options: Namespace) -> Iterator[list[str]]:
    every: dict[str, list[Trial]] = {method: [] for method in DATALOG_METHODS}
    tasks = problems(options, "tasks/datalog")
    for task in tasks:
        row = [task.name]
        for method in DATALOG_METHODS:
            flags = f"--method={method}", f"--timeout={DATALOG_TIMEOUT}"
            runs = trials(options, task / "train.pl", task / "test.pl", *flags)
            every[method] += runs
            row += _rate(runs)
        yield row
    if len(tasks) > 1:
        yield ["all", *(cell for runs in every.values() for cell in _rate(runs))]


def _fits(options: Namespace) -> Iterator[list[str]]:
    stem = options.shared / "data" / "aleph" / "mutagenesis" / "mutagenesis"
    cases = [(stem, "progol"), (stem, "dnl")]
    cases += [(path, "dnl") for path in sorted(EXPERIMENTS.glob("*.pl"))]
    for path, method in cases:
        name = f"{path.parent.name}/{path.stem}"
        if options.only in name:
            runs = trials(options, path, path, f"--method={method}")
            exact, seconds = _rate(runs)
            accuracy = mean(run.judged["accuracy"] for run in runs)
            size = median(run.result["size"] for run in runs)
            yield [name, method, exact, f"{accuracy:.3f}", f"{size:g}", seconds]


def _slots_against_pairs(options: Namespace) -> Iterator[list[object]]:
    """Both weigh the same clauses, from the paper's beam, with one restart and the whole batch."""
    cpu = torch.device("cpu")
    for task in problems(options, "data/shindo"):
        beam_size, beam_steps, slots, steps = PAPER[task.name]
        evidence = Evidence.of(load_problem(task / "train.pl"), Budget())
        language = language_of(evidence.problem, 1)
        clauses = beam_search(language, evidence, beam_size, beam_steps, Budget())
        once, twice = (
            without_dead_instances(evidence.ground([*clauses] * times, Budget(), depth=steps))
            for times in (1, 2)
        )
        numbers = np.arange(len(clauses))
        programs: list[SoftProgram] = [
            Slots(Encoding.of(once, steps, cpu), len(clauses), slots, 1e-5, 1, 0),
            Pairs(twice, [(numbers, numbers + len(clauses))], steps, 1, 0, cpu),
        ]
        sizes = [program.parameters[0].numel() for program in programs]
        times = [f"{_milliseconds_a_step(program, evidence):.1f}" for program in programs]
        yield [task.name, len(clauses), *sizes, *times]


def _milliseconds_a_step(program: SoftProgram, evidence: Evidence) -> float:
    train(program, evidence.labels, Schedule(3, 0.01), Budget(), 0)  # warms up
    started = time.process_time()
    train(program, evidence.labels, Schedule(TIMED_STEPS, 0.01), Budget(), 0)
    return 1000 * (time.process_time() - started) / TIMED_STEPS
