"""The public `learn`."""

import os
from collections.abc import Mapping

from neurolog.api.arguments import as_named, as_path, as_text, wrong_type
from neurolog.api.problem import Problem
from neurolog.api.result import Result
from neurolog.api.values import plain
from neurolog.budget import Budget
from neurolog.learners.learning import learn_problem
from neurolog.learners.method import Run
from neurolog.learners.names import DEFAULT_TIMEOUT
from neurolog.problem.building import build_problem
from neurolog.problem.loading import load_problem, loading_within


def learn(
    problem: Problem | str | os.PathLike[str],
    *,
    method: str = "auto",
    seed: int = 0,
    timeout: float = DEFAULT_TIMEOUT,
    device: str = "auto",
    target: str | None = None,
    settings: Mapping[str, bool | int | float | str] | None = None,
) -> Result:
    """Learn a program from a `Problem`, or from the file or folder at a path.

    The keywords are the options of `neurolog learn`, with `settings` for `--set`. Finding no
    program is not an error: the result is then false, and its `failure` says why.
    """
    run = as_run(timeout, seed, device)
    method = as_text("method", method)
    target = None if target is None else as_text("target", target)
    given = as_named("settings", settings, '{"max_body": 4}')
    chosen = {name: plain(value) for name, value in given.items()}
    if isinstance(problem, Problem):
        with loading_within(run.budget, problem._draft):
            built = build_problem(problem._draft, target=target, settings=chosen)
    else:
        built = load_problem(as_path(problem), target=target, settings=chosen, budget=run.budget)
    return Result(learn_problem(built, method, run), run.seed)


def as_run(timeout: object, seed: object, device: object) -> Run:
    return Run(Budget(_seconds(timeout)), _seed(seed), as_text("device", device))


def _seconds(given: object) -> float:
    seconds = plain(given)
    if type(seconds) not in (int, float) or not seconds > 0:
        raise wrong_type("timeout", "a number of seconds above 0", given)
    return float(min(seconds, 1e300))


def _seed(given: object) -> int:
    seed = plain(given)
    if type(seed) is not int or not 0 <= seed < 2**63:
        raise wrong_type("seed", "a whole number from 0, below 2**63", given)
    return seed
