"""All the built-in predicates."""

from neurolog.engine.builtins.clauses import CLAUSES
from neurolog.engine.builtins.control import CONTROL
from neurolog.engine.builtins.lists import LISTS
from neurolog.engine.builtins.numbers import NUMBERS
from neurolog.engine.builtins.system import SYSTEM
from neurolog.engine.builtins.terms import TERMS
from neurolog.engine.builtins.types import TYPES

BUILTINS = CONTROL | TYPES | TERMS | NUMBERS | LISTS | CLAUSES | SYSTEM
