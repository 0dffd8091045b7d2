"""Gives the types of the data their names: the user's where there are any, else readable ones."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count, islice, product

from neurolog.logic.clauses import atom_of
from neurolog.logic.terms import Indicator, Term, arguments, indicator
from neurolog.problem.bias import Mode, Place
from neurolog.problem.domains import CELL, ITEM, Domain, Domains, Position, spread

_MOST_TYPINGS = 32
_WORD = re.compile(r"[a-z][a-z_]*[a-z]")


def declared_positions(modes: Iterable[Mode]) -> Iterator[tuple[Position, str]]:
    """The type that each mode gives to each whole argument."""
    for mode in modes:
        atom = atom_of(mode.template)
        for argument, part in enumerate(arguments(atom)):
            if type(part) is Place:
                yield Position(indicator(atom), argument), part.type


class TypeNames:
    def __init__(self, domains: Domains, declared: Iterable[tuple[Position, str]]) -> None:
        self.domains = domains
        self._names: dict[Domain, list[str]] = {}
        self._positions: dict[str, list[Position]] = {}
        self._values: dict[str, Domain] = {}
        for position, name in dict.fromkeys(declared):
            self._positions.setdefault(name, []).append(position)
            domain = domains.of(position)
            if name not in self._names.setdefault(domain, []):
                self._names[domain].append(name)

    def known(self, position: Position) -> list[str]:
        """The names in use for a position's type, those whose values fit it best first."""
        own = self.domains.columns.get(position, Domain())
        names = self._names.get(self.domains.of(position), [])
        if len(names) < 2:
            return names

        def fit(name: str) -> float:
            shared = own.shared_with(self.values(name))
            return shared / (1 + len(own) + len(self.values(name)) - shared)

        return sorted(names, key=fit, reverse=True)

    def of(self, position: Position) -> list[str]:
        """The same, with a new name if there was none."""
        if not self.known(position):
            domain = self.domains.of(position)
            stem = self._suggest(domain)
            numbered = (f"{stem}{n if n > 1 else ''}" for n in count(1))
            name = next(name for name in numbered if name not in self._positions)
            self._names[domain] = [name]
            self._positions[name] = []
            self._values[name] = domain
        return self.known(position)

    def values(self, name: str) -> Domain:
        """What the data holds of a type. Two declared types may be parts of one domain."""
        if name not in self._values:
            found = self._values[name] = Domain()
            positions = self._positions.get(name, [])
            for position in positions:
                found.absorb(self.domains.columns.get(position, Domain()))
            for position in positions if not found else ():
                found.absorb(self.domains.of(position))
        return self._values[name]

    def samples(self, name: str, count: int) -> list[Term]:
        """A few values of a type, with one of each kind and the smallest terms among them."""
        domain = self.values(name)
        constants = list(domain.constants)
        kinds = {type(value): value for value in reversed(constants)}
        compounds = [term for terms in domain.compounds.values() for term in spread(terms, count)]
        rest = [*spread(constants, count), *spread(compounds, count)]
        return [*kinds.values(), *spread(rest, max(1, count - len(kinds)))]

    def typings(self, predicate: Indicator, in_use: Sequence[str]) -> list[tuple[str, ...]]:
        """Each way to type a predicate. An argument that takes anything takes each type in use."""
        domains = self.domains.of_arguments(predicate)
        slots = [(domain, n if domain else None) for n, domain in enumerate(domains)]
        options: Mapping[tuple[Domain, int | None], Sequence[str]] = {
            slot: self.of(Position(predicate, n)) if slot[0] or not in_use else in_use
            for n, slot in enumerate(slots)
        }
        choices = list(islice(product(*options.values()), _MOST_TYPINGS + 1))
        if len(choices) > _MOST_TYPINGS:
            choices = [
                tuple(name if name in names else names[0] for names in options.values())
                for name in in_use
            ]
        chosen = (dict(zip(options, choice, strict=True)) for choice in choices)
        return list(dict.fromkeys(tuple(names[slot] for slot in slots) for names in chosen))

    def _suggest(self, domain: Domain) -> str:
        if domain.compounds:
            return self._name_structure(domain)
        if domain.constants and all(type(value) in (int, float) for value in domain.constants):
            return "int" if all(type(value) is int for value in domain.constants) else "number"
        if domain is self.domains.of(ITEM):
            return "item"
        columns = {p: c for p, c in self.domains.columns.items() if self.domains.of(p) is domain}
        kinds = [
            position.symbol.name
            for position, column in columns.items()
            if position.symbol.arity == 1 and len(column) == len(domain) and not position.inner
        ]
        if any(position.inner for position in columns):
            return "item"
        stems = {re.sub(r"[\d_]+$", "", str(value)) for value in islice(domain.constants, 50)}
        wide = [position for position in columns if position.symbol.arity > 1]
        attributes = [p.symbol.name for p in wide] if all(p.argument for p in wide) else []
        targets = [target.name for target in self.domains.targets]
        words = [word for word in [*kinds, *attributes] if word not in targets]
        words = [*(stems if len(stems) == 1 else ()), *words]
        return next((w.removeprefix("has_") for w in words if _WORD.fullmatch(w)), "thing")

    def _name_structure(self, domain: Domain) -> str:
        if CELL in domain.compounds:
            return "list"
        branches = max(
            sum(self.domains.of(Position(symbol, n, True)) is domain for n in range(symbol.arity))
            for symbol in domain.compounds
        )
        if branches == 1:
            return "nat" if all(symbol.arity == 1 for symbol in domain.compounds) else "list"
        return "tree" if branches else "term"
