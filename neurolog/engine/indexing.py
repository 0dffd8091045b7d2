"""Hash indexes over a predicate's clauses, one for each pattern of bound arguments."""

from collections.abc import Callable, Hashable, Sequence
from operator import itemgetter

from neurolog.engine.rules import Entry, Rule
from neurolog.logic.terms import Compound, Term, Var

_OUTLINE_LENGTH = 24
_FEW_UNKEYED = 8


def _symbol(term: Term) -> Hashable:
    if type(term) is tuple:
        term = term[0]
    return None if type(term) is Var else term


def outline(term: Term) -> Hashable:
    """The first few symbols of a term, or None if a variable is among them."""
    if type(term) is not tuple:
        return _symbol(term)
    symbols: list[Hashable] = []
    stack = [term]
    while stack and len(symbols) < _OUTLINE_LENGTH:
        term = stack.pop()
        while type(term) is Var:
            term = term.ref
        if term is None:
            return None
        if type(term) is tuple:
            stack += term[:0:-1]
            term = term[0]
        symbols.append(term)
    return tuple(symbols)


def _head(entry: Entry) -> Term:
    return entry.head if isinstance(entry, Rule) else entry


class Index:
    """Maps a goal to the clauses that may match it, in order. Keys may collide: 1 with 1.0, say.

    A list that was handed out is only ever appended to, so a running goal keeps its view.
    """

    def __init__(self, entries: Sequence[Entry], goal: Compound) -> None:
        """An index for the goals that are instantiated like this one."""
        heads: list[Term] = [entry.head if type(entry) is Rule else entry for entry in entries]
        self._columns = []
        all_atomic = True
        for position in range(1, len(goal)):
            if type(goal[position]) is Var:
                continue
            column = list(map(itemgetter(position), heads))
            if {tuple, Var}.isdisjoint(map(type, column)) and type(goal[position]) is not tuple:
                self._columns.append((position, _symbol))
                continue
            all_atomic = False
            for key_of in (outline, _symbol) if type(goal[position]) is tuple else (_symbol,):
                unkeyed = list(map(key_of, column)).count(None)
                allowed = 0 if key_of is outline and len(column) < 100 else _FEW_UNKEYED
                if key_of(goal[position]) is not None and unkeyed <= allowed:
                    self._columns.append((position, key_of))
                    break
        positions = [position for position, _ in self._columns]
        is_flat = positions and all(type(goal[position]) is not tuple for position in positions)
        self.goal_key: Callable[[Term], Hashable] = itemgetter(*positions) if is_flat else self._key
        self.buckets: dict[Hashable, list[Entry]] = {}
        self.unkeyed: list[Entry] = []  # clauses with a variable in the key are in every bucket
        if all_atomic and is_flat:
            for key, entry in zip(map(self.goal_key, heads), entries, strict=True):
                self.buckets.setdefault(key, []).append(entry)
        else:
            for entry in entries:
                self.append(entry)

    def _key(self, head: Compound) -> Hashable:
        if len(self._columns) == 1:
            position, key_of = self._columns[0]
            return key_of(head[position])
        key = tuple([key_of(head[position]) for position, key_of in self._columns])
        return None if None in key else key

    def append(self, entry: Entry) -> None:
        key = self._key(_head(entry))
        if key is None:
            for bucket in (self.unkeyed, *self.buckets.values()):
                bucket.append(entry)
        elif key in self.buckets:
            self.buckets[key].append(entry)
        else:
            self.buckets[key] = [*self.unkeyed, entry]

    def prepend(self, entry: Entry) -> None:
        key = self._key(_head(entry))
        for each in list(self.buckets) if key is None else [key]:
            self.buckets[each] = [entry, *self.buckets.get(each, self.unkeyed)]
        if key is None:
            self.unkeyed = [entry, *self.unkeyed]
