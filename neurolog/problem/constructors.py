"""Finds the function symbols that clauses may take apart, and the constants that end them."""

from collections.abc import Sequence

from neurolog.logic.clauses import atom_of
from neurolog.logic.terms import NIL, Indicator, arguments, split_list
from neurolog.problem.bias import Mode, Place
from neurolog.problem.domains import CELL, ITEM, TAIL, Domain, Position
from neurolog.problem.modes import flat_mode
from neurolog.problem.type_names import TypeNames, declared_positions

_MOST_ENDINGS = 8  # more leaves than this are data, which no clause should list


def find_constructors(
    heads: Sequence[Mode], bodies: Sequence[Mode], names: TypeNames
) -> tuple[tuple[str, Mode], ...]:
    """Start from the types of the targets' arguments, and follow their terms inwards."""
    domains = names.domains
    taken_apart = _taken_apart([*heads, *bodies])
    supplied = {place.type for mode in heads for place in mode.places}
    supplied |= {place.type for mode in bodies for place in mode.places if place.direction == "-"}
    wanted = [
        place.type
        for mode in bodies
        for place in mode.places
        if place.direction == "+" and place.type not in supplied
    ]

    def type_of(position: Position, built: str) -> str:
        known = names.of(position, spare=wanted)
        if position == TAIL:
            return built
        if position == ITEM and len(known) > 1:
            return _item_type(built, names, wanted)
        return built if built in known and domains.columns[position].compounds else known[0]

    found: dict[tuple[str, Mode], None] = {}
    pending = [
        (name, position) for position, name in declared_positions(heads) if not position.inner
    ]
    done: set[tuple[str, Indicator]] = set()
    for built, position in pending:
        for symbol in domains.columns.get(position, Domain()).compounds:
            if built in taken_apart or (built, symbol) in done or not names.values(built):
                continue
            if symbol not in domains.example_symbols:
                continue
            done.add((built, symbol))
            inside = [Position(symbol, n, inner=True) for n in range(symbol.arity)]
            types = [type_of(inner, built) for inner in inside]
            found[built, flat_mode(symbol.name, ["-"] * symbol.arity, types)] = None
            pending += zip(types, inside, strict=True)
            endings = {
                constant: None
                for inner, name in zip(inside, types, strict=True)
                for constant in (domains.columns[inner].constants if name == built else ())
            }
            if symbol == CELL or len(endings) <= _MOST_ENDINGS:
                for constant in [NIL] if symbol == CELL else endings:
                    found[built, Mode(constant)] = None
    return tuple(found)


def _item_type(built: str, names: TypeNames, wanted: Sequence[str]) -> str:
    """Lists share one type of item in the data, which the user may have split into several.

    It may also have merged with a structure that ends in one of its values, as `s(0)` does.
    """
    items = Domain()
    for sample in names.samples(built):
        for item in split_list(sample)[0]:
            items.add(item)
    fitting = [
        name
        for name in names.known(ITEM, items)
        if name != built and bool(names.values(name).compounds) == bool(items.compounds)
    ]
    if fitting or items.compounds:
        return fitting[0] if fitting else built
    return wanted[0] if wanted else names.new_name("item")


def _taken_apart(modes: Sequence[Mode]) -> set[str]:
    """The types that the user's own structured modes deal with, as in `+list = [-any|-list]`."""
    types = set()
    for mode in modes:
        atom = atom_of(mode.template)
        parts = arguments(atom)
        if parts and atom[0] == "=" and any(type(part) is tuple for part in parts):
            types |= {part.type for part in parts if type(part) is Place}
    return types
