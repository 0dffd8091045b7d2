"""From expressions to clauses. Each choice of which parts get a name is another program."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, combinations, islice, product
from typing import NamedTuple, TypeAlias

from neurolog.candidates.invention.expressions import Expression, Op, open_calls
from neurolog.logic.clauses import NOT, Clause
from neurolog.logic.terms import Indicator, Term, Var, variables
from neurolog.logic.unification import substitute, unify

Body: TypeAlias = tuple[Term, ...]

_MAX_NAMINGS = 32
_MAX_INSTANCES = 300_000
_MAX_BODIES = 16  # that one definition may unfold into


class _Name(NamedTuple):
    text: str
    swapped: bool = False  # whether the predicate is the inverse of the expression

    def atom(self, node: Expression, source: Var, destination: Var) -> Term:
        args = (destination, source) if self.swapped else (source, destination)
        return (self.text, *args[: node.signature.arity])


class _TooWide(Exception):
    pass


def programs(
    roots: Mapping[Indicator, Expression], spare_names: Sequence[str]
) -> Iterator[list[Clause]]:
    """Equivalent programs, those with fewer helpers first."""
    defined = [_upright(root) for root in roots.values()]
    nodes = Counter(node for root in defined for node in _distinct_uses(root))
    needed = [node for node in nodes if node.op >= Op.RECURSION]
    needed += [
        _upright(n.parts[1]) for n in nodes if n.op is Op.WITHOUT and not _is_atom(n.parts[1])
    ]
    needed = [node for node in dict.fromkeys(needed) if node not in defined]
    optional = [
        node
        for node, uses in nodes.items()
        if node.matrix and node.op is not Op.INVERSE and node.parts
        if (node.op is Op.UNION or uses > 1) and node not in (*needed, *defined)
    ]
    choices = chain.from_iterable(combinations(optional, n) for n in range(len(optional) + 1))
    if any(_is_dense(node) for node in nodes if _calls_itself_twice(node)):
        return
    closures = [node for node in nodes if node.op is Op.CLOSURE]
    doublings = (False, True) if closures and not any(map(_is_dense, closures)) else (False,)
    for chosen in islice(choices, _MAX_NAMINGS):
        helpers = dict(zip([*needed, *chosen], spare_names, strict=False))
        for doubling in doublings if len(helpers) == len(needed) + len(chosen) else ():
            with suppress(_TooWide):
                yield _Writer(helpers, doubling).write(roots)


def _calls_itself_twice(node: Expression) -> bool:
    steps = node.parts if node.op is Op.RECURSION else ()
    return any(len(list(open_calls(step))) > 1 for step in steps if not step.matrix)


def _is_dense(node: Expression) -> bool:
    """Whether joining it with itself makes too many instances to ground, or to run."""
    assert node.matrix
    return sum(row.bit_count() ** 2 for row in node.matrix.rows) > _MAX_INSTANCES


def _upright(node: Expression) -> Expression:
    return node.parts[0] if node.op is Op.INVERSE else node


def _distinct_uses(root: Expression) -> list[Expression]:
    """The parts of an expression, where those of a repeated part count once."""
    found, opened = [root], set()
    for node in found:
        if node not in opened:
            opened.add(node)
            found += node.parts
    return found


def _is_atom(node: Expression) -> bool:
    """Whether it is one positive literal, which can be negated as it stands."""
    if node.op in (Op.INVERSE, Op.DOMAIN, Op.DIAGONAL):
        return _is_atom(node.parts[0])
    return node.op >= Op.RECURSION or bool(node.literal and node.literal.term[0] != NOT)


class _Writer:
    def __init__(self, helpers: Mapping[Expression, str], doubling: bool) -> None:
        """With `doubling`, a closure calls itself twice instead of repeating its step."""
        self._helpers = helpers
        self._doubling = doubling
        self._names = {node: _Name(text) for node, text in helpers.items()}

    def write(self, roots: Mapping[Indicator, Expression]) -> list[Clause]:
        owners = []
        for target, root in roots.items():
            node, name = _upright(root), _Name(target.name, root.op is Op.INVERSE)
            owners.append((node, name))
            if node.parts:
                self._names.setdefault(node, name)
        owners += [(node, self._names[node]) for node in self._helpers]
        clauses = (clause for node, name in owners for clause in self._define(node, name))
        return [solved for clause in clauses if (solved := _without_equations(clause))]

    def _define(self, node: Expression, name: _Name) -> list[Clause]:
        source = Var()
        destination = source if node.signature.arity == 1 else Var()
        self._current = node
        if self._names.get(node) is not name:
            bodies = self._bodies(node, source, destination)
        elif node.op is Op.CLOSURE:
            middle = Var()
            first = node if self._doubling else node.parts[0]
            steps = [self._bodies(first, source, middle), self._bodies(node, middle, destination)]
            bodies = self._bodies(node.parts[0], source, destination) + _conjoin(steps)
        else:
            bodies = self._unfold(node, source, destination)
        return [Clause(name.atom(node, source, destination), body) for body in bodies]

    def _bodies(self, node: Expression, source: Var, destination: Var) -> list[Body]:
        node = self._current if node.op is Op.SELF else node
        if node in self._names:
            return [(self._names[node].atom(node, source, destination),)]
        return self._unfold(node, source, destination)

    def _unfold(self, node: Expression, source: Var, destination: Var) -> list[Body]:
        bodies, parts = self._bodies, node.parts
        if node.literal:
            term, shown = node.literal
            renaming = {var: Var() for var in variables(term)}
            renaming.update(zip(shown, (source, destination), strict=False))
            return [(substitute(term, renaming),)]
        match node.op:
            case Op.INVERSE:
                return bodies(parts[0], destination, source)
            case Op.DOMAIN:
                return bodies(parts[0], source, Var())
            case Op.DIAGONAL:
                return bodies(parts[0], source, source)
            case Op.PRODUCT:
                ends = zip(parts, (source, destination), strict=True)
                return _conjoin([bodies(part, end, end) for part, end in ends])
            case Op.MEET:
                return _conjoin([bodies(part, source, destination) for part in parts])
            case Op.WITHOUT:
                [[atom]] = bodies(parts[1], source, destination)
                return _conjoin([bodies(parts[0], source, destination), [((NOT, atom),)]])
            case Op.JOIN:
                return self._chain(parts, source, destination)
        return [body for part in parts for body in bodies(part, source, destination)]

    def _chain(self, parts: Sequence[Expression], source: Var, destination: Var) -> list[Body]:
        moves_left = sum(part.signature.arity == 2 for part in parts)
        links = []
        for part in parts:
            reached = source
            if part.signature.arity == 2:
                moves_left -= 1
                reached = Var() if moves_left else destination
            links.append(self._bodies(part, source, reached))
            source = reached
        return _conjoin(links)


def _conjoin(factors: Sequence[list[Body]]) -> list[Body]:
    choices = list(islice(product(*factors), _MAX_BODIES + 1))
    if len(choices) > _MAX_BODIES:
        raise _TooWide
    return [tuple(chain.from_iterable(choice)) for choice in choices]


def _without_equations(clause: Clause) -> Clause | None:
    """The clause with each `=` unified away, or None if one cannot hold."""
    for at, literal in enumerate(clause.body):
        if literal[0] == "=":
            solution = unify(literal[1], literal[2])
            rest = Clause(clause.head, clause.body[:at] + clause.body[at + 1 :])
            return None if solution is None else _without_equations(rest.substitute(solution))
    return Clause(clause.head, tuple(dict.fromkeys(clause.body)))
