"""A Prolog interpreter that learns programs from examples.

The names in `__all__` are the whole public interface. Every subpackage is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from neurolog.api.classifier import RuleClassifier
    from neurolog.api.learning import learn
    from neurolog.api.model import Model
    from neurolog.api.problem import Problem
    from neurolog.api.result import Result
    from neurolog.api.values import Term
    from neurolog.errors import NeurologError

__all__ = ["Model", "NeurologError", "Problem", "Result", "RuleClassifier", "Term", "learn"]

# Each is imported on first use, so that a command pays only for what it needs.
_HOMES = {
    "Model": "neurolog.api.model",
    "NeurologError": "neurolog.errors",
    "Problem": "neurolog.api.problem",
    "Result": "neurolog.api.result",
    "RuleClassifier": "neurolog.api.classifier",
    "Term": "neurolog.api.values",
    "learn": "neurolog.api.learning",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'neurolog' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return list(__all__)
