"""Numbers for ground terms, so that whole columns of terms can be compared and taken apart."""

import math
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from neurolog.grounding.arrays import Floats, Ids, Mask, as_ids
from neurolog.logic.terms import Term, Var


class NotGround(Exception):
    pass


class Universe:
    """Gives each ground term one id. A compound is stored as its symbol and its arguments' ids."""

    def __init__(self) -> None:
        self.terms: list[Term] = []
        self.sizes: list[int] = []  # how many symbols each term has
        self._keys: list[Hashable] = []
        self._ids: dict[Hashable, int] = {}
        self._symbols: dict[tuple[str, int], int] = {}
        # Arrays over the first `_copied` terms, brought up to date when they are read.
        self._table: Ids = np.zeros((1, 0), dtype=np.int64)  # [symbol and arguments, id]
        self._numbers: Floats = np.zeros(0)
        self._copied = 0

    def __len__(self) -> int:
        return len(self.terms)

    def intern(self, term: Term) -> int:
        if type(term) is not tuple:
            return self._constant(term)
        stack = []
        key = [term[0]]
        while True:
            if len(key) < len(term):
                part = term[len(key)]
                if type(part) is tuple:
                    stack.append((term, key))
                    term, key = part, [part[0]]
                else:
                    key.append(self._constant(part))
            elif stack:
                done = self._compound(tuple(key))
                term, key = stack.pop()
                key.append(done)
            else:
                return self._compound(tuple(key))

    def intern_all(self, terms: Iterable[Term]) -> Ids:
        known, intern = self._ids.get, self.intern
        return as_ids([(type(term) is str and known(term)) or intern(term) for term in terms])

    def arguments(self, term: int) -> tuple[int, ...]:
        key = self._keys[term]
        return key[1:] if type(self.terms[term]) is tuple and type(key) is tuple else ()

    def subterms(self, terms: Iterable[int]) -> list[int]:
        """The terms and all their parts, each once."""
        found = list(dict.fromkeys(terms))
        seen = set(found)
        for term in found:
            for part in self.arguments(term):
                if part not in seen:
                    seen.add(part)
                    found.append(part)
        return found

    def build(self, name: str, columns: Sequence[Ids]) -> Ids:
        """The compound with these arguments, for each row."""
        rows = zip([name] * len(columns[0]), *(column.tolist() for column in columns), strict=True)
        known, compound = self._ids.get, self._compound
        return as_ids([known(key) or compound(key) for key in rows])

    def has_symbol(self, terms: Ids, name: str, arity: int) -> Mask:
        self._copy_new_terms()
        return np.asarray(self._table[0][terms] == self._symbols.get((name, arity), -1))

    def argument(self, terms: Ids, position: int) -> Ids:
        """An argument of each term, counting from 0. All the terms must have one there."""
        self._copy_new_terms()
        return self._table[position + 1][terms] if len(terms) else terms

    def numbers(self, terms: Ids) -> Floats:
        """The value of each term, and NaN for what is not a number."""
        self._copy_new_terms()
        return self._numbers[terms]

    def _constant(self, term: Term) -> int:
        key = (float, term.hex()) if type(term) is float else term
        known = self._ids.get(key)
        if known is not None:
            return known
        if type(term) is Var:
            raise NotGround
        return self._add(key, term, 1)

    def _compound(self, key: tuple[Term, ...]) -> int:
        known = self._ids.get(key)
        if known is not None:
            return known
        parts, terms, sizes = key[1:], self.terms, self.sizes
        term = (key[0], *[terms[part] for part in parts])
        return self._add(key, term, 1 + sum([sizes[part] for part in parts]))

    def _add(self, key: Hashable, term: Term, size: int) -> int:
        self._ids[key] = number = len(self.terms)
        self._keys.append(key)
        self.terms.append(term)
        self.sizes.append(size)
        return number

    def _copy_new_terms(self) -> None:
        start, end = self._copied, len(self.terms)
        if start == end:
            return
        by_symbol: dict[tuple[str, int], list[int]] = {}
        numeric = []
        for number, term in enumerate(self.terms[start:], start):
            if type(term) is tuple:
                by_symbol.setdefault((term[0], len(term) - 1), []).append(number)
            elif type(term) is float or (type(term) is int and term.bit_length() < 1000):
                numeric.append(number)
        self._reserve(1 + max((arity for _, arity in by_symbol), default=0), end)
        for symbol, members in by_symbol.items():
            self._table[0, members] = self._symbols.setdefault(symbol, len(self._symbols) + 1)
            rows = [self._keys[member][1:] for member in members]  # type: ignore[index]
            self._table[1 : 1 + symbol[1], members] = as_ids(rows).T
        if numeric:
            self._numbers[numeric] = [float(self.terms[number]) for number in numeric]
        self._copied = end

    def _reserve(self, height: int, count: int) -> None:
        old_height, capacity = self._table.shape
        if height > old_height or count > capacity:
            more = 2 * count - capacity if count > capacity else 0
            self._table = np.pad(self._table, ((0, max(0, height - old_height)), (0, more)))
            self._numbers = np.pad(self._numbers, (0, more), constant_values=math.nan)
