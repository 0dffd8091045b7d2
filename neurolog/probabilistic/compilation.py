"""Keeps compilation within its time and memory.

PySDD cannot be interrupted, and ends the process when it runs out of memory or stack. So whatever
is not small is compiled by this module run as a child process, which can be stopped.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections import Counter
from contextlib import suppress

from neurolog.budget import Budget
from neurolog.errors import NeurologError
from neurolog.probabilistic.derivations import Grounding
from neurolog.probabilistic.diagram import Diagram
from neurolog.probabilistic.sentential import Formula, Limit, Outgrown, compile_formula

_FEW_CHOICES = 400
_LEAST_SECONDS = 0.2
# Causes first suits Bayesian networks, and effects first suits chains and paths. An attempt has
# that choice of order and a limit. In a child process it also has a share of the time that is left.
_PAIRS = 50_000_000
_SMALL_ATTEMPTS = (
    (True, Limit(3_000)),
    (False, Limit(20_000, _PAIRS)),
    (True, Limit(100_000, _PAIRS)),
    (False, Limit(100_000, _PAIRS)),
)
_ATTEMPTS = (
    (True, Limit(300_000), 0.15),
    (False, Limit(1_000_000), 0.15),
    (True, Limit(10_000_000), 0.7),
    (False, Limit(10_000_000), 1.0),
)
_CHILD_BYTES = 3 * 2**30
_CHILD_STACK_BYTES = 2**29 - 2**24


class Intractable(NeurologError):
    """A query is too large to ground or to compile."""


def compile_diagram(grounding: Grounding, budget: Budget, small_only: bool = False) -> Diagram:
    sizes = [choice.size for choice in grounding.choices]
    formula = Formula(grounding.program, grounding.outcomes, sizes)
    deadline = time.monotonic() + max(budget.remaining, _LEAST_SECONDS)
    for causes_first, limit in _SMALL_ATTEMPTS if len(sizes) <= _FEW_CHOICES else ():
        with suppress(Outgrown):
            return compile_formula(formula, causes_first, limit._replace(deadline=deadline))
    cause = "its circuit is not small"
    for causes_first, limit, share in () if small_only else _ATTEMPTS:
        budget.report(f"compiling {len(sizes):,} choices")
        try:
            output = _run_child((formula, causes_first, limit), share * budget.remaining)
        except subprocess.TimeoutExpired:
            cause = "it ran out of time"
            continue
        if output:
            return Diagram(*pickle.loads(output))
        cause = "its circuit outgrew the memory"
    raise _refusal(grounding, cause)


def _run_child(task: tuple[Formula, bool, Limit], seconds: float) -> bytes:
    seconds = min(seconds, 1e6)
    package_parent = os.path.abspath(os.path.join(__file__, "..", "..", ".."))
    paths = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), package_parent]))
    child = subprocess.run(
        [sys.executable, "-P", "-m", __name__],
        input=pickle.dumps((task, seconds)),
        capture_output=True,
        timeout=seconds,
        env={**os.environ, "PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
    )
    return b"" if child.returncode else child.stdout


def _refusal(grounding: Grounding, cause: str) -> Intractable:
    counts = Counter(choice.annotation.location for choice in grounding.choices)
    location, count = counts.most_common(1)[0] if counts else (None, 0)
    return Intractable(
        f"this program is too large to compile: {cause}",
        location,
        f"the query rests on {len(grounding.program.head):,} ground rules and "
        f"{len(grounding.choices):,} random choices, {count:,} of them from this clause",
    )


def _serve() -> None:
    task, seconds = pickle.load(sys.stdin.buffer)
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):  # a lower limit is in force
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_CHILD_BYTES, _CHILD_BYTES))
            # It must end even if its parent is killed.
            resource.setrlimit(resource.RLIMIT_CPU, (int(seconds) + 2,) * 2)

    def work() -> None:
        with suppress(Outgrown):
            pickle.dump(tuple(compile_formula(*task)), sys.stdout.buffer)

    threading.stack_size(_CHILD_STACK_BYTES)  # PySDD recurses once for each choice
    threading.Thread(target=work).start()


if __name__ == "__main__":
    _serve()
