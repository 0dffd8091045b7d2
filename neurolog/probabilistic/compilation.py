"""Keeps compilation within its time and memory.

PySDD cannot be interrupted, and ends the process when it runs out of memory or stack. So whatever
is not small is compiled by this module run as a child process, which can be stopped.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress

from neurolog.budget import Budget
from neurolog.errors import NeurologError
from neurolog.probabilistic.derivations import Grounding
from neurolog.probabilistic.diagram import Diagram
from neurolog.probabilistic.sentential import Formula, Outgrown, compile_formula

_FEW_CHOICES = 400
_SMALL = 60_000  # elements of the SDD, those of intermediate results included
_LARGER = (500_000, 8_000_000)
_CHILD_BYTES = 3 * 2**30
_CHILD_STACK_BYTES = 2**29 - 2**24


class Intractable(NeurologError):
    """A query is too large to ground or to compile."""


def compile_diagram(grounding: Grounding, budget: Budget, small_only: bool = False) -> Diagram:
    sizes = [choice.size for choice in grounding.choices]
    formula = Formula(grounding.program, grounding.outcomes, sizes)
    if len(sizes) <= _FEW_CHOICES and (diagram := _attempt(formula, [_SMALL])):
        return diagram
    if small_only:
        raise _refusal(grounding, "its circuit is not small")
    budget.report(f"compiling {len(sizes):,} choices")
    package_parent = os.path.abspath(os.path.join(__file__, "..", "..", ".."))
    paths = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), package_parent]))
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-m", __name__],
            input=pickle.dumps((formula, budget.remaining)),
            capture_output=True,
            timeout=min(budget.remaining, 1e6),
            env={**os.environ, "PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
        )
    except subprocess.TimeoutExpired:
        raise _refusal(grounding, "it ran out of time") from None
    if child.returncode or not child.stdout:
        raise _refusal(grounding, "its circuit outgrew the memory")
    return Diagram(*pickle.loads(child.stdout))


def _attempt(formula: Formula, limits: Iterable[int]) -> Diagram | None:
    """Causes first suits Bayesian networks, and effects first suits long chains."""
    for limit in limits:
        for causes_first in True, False:
            with suppress(Outgrown):
                return compile_formula(formula, causes_first, limit)
    return None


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
    formula, seconds = pickle.load(sys.stdin.buffer)
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):  # a lower limit is in force
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_CHILD_BYTES, _CHILD_BYTES))
            # It must end even if its parent is killed.
            resource.setrlimit(resource.RLIMIT_CPU, (int(min(seconds, 1e6)) + 2,) * 2)

    def work() -> None:
        if diagram := _attempt(formula, _LARGER):
            pickle.dump(tuple(diagram), sys.stdout.buffer)

    threading.stack_size(_CHILD_STACK_BYTES)  # PySDD recurses once for each choice
    threading.Thread(target=work).start()


if __name__ == "__main__":
    _serve()
