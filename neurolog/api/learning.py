"""The public `learn`."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from neurolog.api.arguments import as_named, as_path, as_text, wrong_type
from neurolog.api.problem import Problem
from neurolog.api.result import Result
from neurolog.api.values import plain
from neurolog.budget import Budget
from neurolog.errors import NeurologError
from neurolog.learners.learning import learn_problem
from neurolog.learners.method import Run
from neurolog.learners.names import DEFAULT_TIMEOUT
from neurolog.problem.building import build_problem
from neurolog.problem.loading import load_problem, loading_within

if TYPE_CHECKING:
    from neurolog.learners.perception.senses import Perception
    from neurolog.problem.problem import Problem as Built

_TIMEOUT_WITH_NETWORKS = 240.0


def learn(
    problem: Problem | str | os.PathLike[str],
    *,
    method: str = "auto",
    seed: int = 0,
    timeout: float | None = None,
    device: str = "auto",
    target: str | None = None,
    settings: Mapping[str, bool | int | float | str] | None = None,
    networks: Mapping[str, Callable[..., Any]] | None = None,
    inputs: Mapping[str, Any] | None = None,
) -> Result:
    """Learn a program from a `Problem`, or from the file or folder at a path.

    The keywords are the options of `neurolog learn`, with `settings` for `--set`. Finding no
    program is not an error: the result is then false, and its `failure` says why.

    `networks` serve the background's nn(...), and are trained in place unless they are frozen.
    With `inputs={"image": images}`, the term image(17) stands for `images[17]`. `timeout` is 60
    seconds by default, and 240 with networks.
    """
    usual = _TIMEOUT_WITH_NETWORKS if networks else DEFAULT_TIMEOUT
    run = as_run(usual if timeout is None else timeout, seed, device)
    method = as_text("method", method)
    target = None if target is None else as_text("target", target)
    given = as_named("settings", settings, '{"max_body": 4}')
    chosen = {name: plain(value) for name, value in given.items()}
    if isinstance(problem, Problem):
        with loading_within(run.budget, problem._draft):
            built = build_problem(problem._draft, target=target, settings=chosen)
    else:
        built = load_problem(as_path(problem), target=target, settings=chosen, budget=run.budget)
    if networks is not None or inputs is not None:
        run = replace(run, perception=_perception(built, networks, inputs))
    return Result(learn_problem(built, method, run), run.seed, run.perception)


def _perception(problem: "Built", networks: object, inputs: object) -> "Perception":
    from neurolog.api.model import network_modules
    from neurolog.learners.perception.problog import as_problog
    from neurolog.learners.perception.senses import Perception, senses_of

    modules = network_modules(networks, as_problog(problem))
    used = [sense.annotation.network for sense in senses_of(problem)]
    if unused := [name for name in modules if name not in used]:
        hint = f"declare it in the problem, as in nn({unused[0]}, [X], Y, [a, b]) :: kind(X, Y)."
        raise NeurologError(f"{problem.name} does not use the network {unused[0]}", hint=hint)
    return Perception(modules, dict(as_named("inputs", inputs, '{"image": images}')))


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
