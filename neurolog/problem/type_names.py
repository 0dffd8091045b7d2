"""Gives the types of the data their names: the user's where there are any, else readable ones."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count, islice, product
from string import digits

from neurolog.logic.clauses import atom_of
from neurolog.logic.terms import Indicator, Term, arguments, indicator, subterms
from neurolog.problem.bias import Mode, Place
from neurolog.problem.domains import CELL, Domain, Domains, Position, spread

SAMPLES = 12
_LARGEST_SAMPLE = 250  # subterms
_MOST_TYPINGS = 32
_WORD = re.compile(r"[a-z][a-z_]*[a-z]")


def declared_positions(modes: Iterable[Mode]) -> Iterator[tuple[Position, str]]:
    """The type that each mode gives to each argument, those of function symbols included."""
    for mode in modes:
        atom = atom_of(mode.template)
        for term in subterms(atom):
            for argument, part in enumerate(arguments(term)):
                if type(part) is Place:
                    yield Position(indicator(term), argument, inner=term is not atom), part.type


class TypeNames:
    def __init__(self, domains: Domains, declared: Iterable[tuple[Position, str]]) -> None:
        self.domains = domains
        self._names: dict[Domain, list[str]] = {}
        self._positions: dict[str, list[Position]] = {}
        self._values: dict[str, Domain] = {}
        self._samples: dict[str, list[Term]] = {}
        for position, name in dict.fromkeys(declared):
            self._positions.setdefault(name, []).append(position)
            domain = domains.of(position)
            if name not in self._names.setdefault(domain, []):
                self._names[domain].append(name)

    def known(self, position: Position, own: Domain | None = None) -> list[str]:
        """The names in use for a position's type, those that fit its own values best first."""
        names = self._names.get(self.domains.of(position), [])
        values = self.domains.columns.get(position, Domain()) if own is None else own

        def fit(name: str) -> float:
            shared = values.shared_with(self.values(name))
            return shared / (1 + len(values) + len(self.values(name)) - shared)

        return sorted(names, key=fit, reverse=True) if len(names) > 1 else names

    def of(self, position: Position, spare: Sequence[str] = ()) -> list[str]:
        """The same, but if there are none it gets a new name, or a spare one that has no values."""
        if not self.known(position):
            domain = self.domains.of(position)
            stem = self._suggest(domain)
            spare = [name for name in spare if not self.values(name)]
            spare.sort(key=lambda name: name.rstrip(digits) != stem)
            name = spare[0] if spare else self.new_name(stem)
            self._names[domain] = [name]
            self._values[name] = domain
        return self.known(position)

    def new_name(self, stem: str) -> str:
        numbered = (f"{stem}{n if n > 1 else ''}" for n in count(1))
        name = next(name for name in numbered if name not in self._positions)
        self._positions[name] = []
        return name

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

    def samples(self, name: str) -> list[Term]:
        """A few small values of a type, with one of each kind among them."""
        if name not in self._samples:
            domain = self.values(name)
            constants = list(domain.constants)
            kinds = {type(value): value for value in reversed(constants)}
            compounds = [
                term
                for terms in domain.compounds.values()
                for term in [*spread(terms, SAMPLES), *terms[-1:]]
                if next(islice(subterms(term), _LARGEST_SAMPLE, None), None) is None
            ]
            rest = [*spread(constants, SAMPLES), *spread(compounds, SAMPLES)]
            self._samples[name] = [*kinds.values(), *spread(rest, SAMPLES - len(kinds))]
        return self._samples[name]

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
        if domain.is_numeric:
            return "int" if all(type(value) is int for value in domain.constants) else "number"
        columns = {p: c for p, c in self.domains.columns.items() if self.domains.of(p) is domain}
        if any(position.inner for position in columns):
            return "item"
        stems = {re.sub(r"[\d_]+$", "", str(value)) for value in islice(domain.constants, 50)}
        words = list(stems) if len(stems) == 1 else []  # car_1, car_2
        facts = [position for position in columns if position.symbol not in self.domains.targets]
        words += [  # person(X), if it lists nearly all of them
            position.symbol.name
            for position in facts
            if position.symbol.arity == 1 and len(columns[position]) >= 0.9 * len(domain)
        ]
        if len(facts) == len(columns):
            words += [  # has_colour(_, X)
                position.symbol.name.removeprefix("has_")
                for position in facts
                if position.argument and self.domains.of(Position(position.symbol, 0)) is not domain
            ]
        return next(filter(_WORD.fullmatch, words), "thing")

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
