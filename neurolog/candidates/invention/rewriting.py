"""Small changes to a promising expression, which reach further than enumeration can."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice, product

from neurolog.candidates.invention.expressions import Algebra, Expression, Op, Signature
from neurolog.candidates.invention.language import Language

_STEPS_TIMES_ROWS = 20_000  # each step takes a fixpoint, so large relations try only the first
_SHARED = (Op.UNION, Op.CLOSURE, Op.RECURSION)


class Rewriter:
    def __init__(
        self, algebra: Algebra, language: Language, operands: Sequence[Expression], *, wide: bool
    ) -> None:
        """`operands` are what a change may bring in, besides the expression's own helpers."""
        self._algebra = algebra
        self._make = algebra.make
        self._language = language
        self._wide = wide
        self._given = operands
        self._operands = operands

    def variants(self, root: Expression) -> Iterator[Expression | None]:
        helpers = [part for part in root.walk() if part.op in _SHARED and part is not root]
        inverses = [self._make(Op.INVERSE, helper) for helper in helpers]
        self._operands = list(dict.fromkeys([*helpers, *filter(None, inverses), *self._given]))
        occurrences = Counter(part for part in root.walk() if part.matrix)
        for part, count in occurrences.items():
            if count > 1:
                yield from (self._replaced(root, {part: new}) for new in self._changes(part))
        yield from self._merged(root, [part for part in occurrences if part.op is Op.LITERAL])
        yield from self._anywhere(root)
        if self._language.recursion:
            assert root.matrix
            alternatives = root.parts if root.op is Op.RECURSION else (root,)
            affordable = _STEPS_TIMES_ROWS // len(root.matrix.rows)
            for step in islice(filter(None, self._steps(root.signature)), affordable):
                yield self._make(Op.RECURSION, *alternatives, step)

    def _anywhere(self, node: Expression) -> Iterator[Expression | None]:
        """The node with one change: to itself, to a part, or to a run of the parts of a join."""
        make, op, parts = self._make, node.op, node.parts
        yield from self._changes(node)
        for at, part in enumerate(parts):
            before, after = parts[:at], parts[at + 1 :]
            if len(parts) > 1 and op not in (Op.WITHOUT, Op.PRODUCT):
                yield make(op, *before, *after)
            for new in (
                self._useful(self._anywhere(part), part)
                if op is not Op.INVERSE or part.parts
                else ()
            ):
                yield make(op, *before, new, *after)
        for length in range(2, len(parts)) if op is Op.JOIN else ():
            for at in range(len(parts) - length + 1):
                if run := make(op, *parts[at : at + length]):
                    for new in self._useful(self._changes(run), run):
                        yield make(op, *parts[:at], new, *parts[at + length :])

    def _useful(
        self, changed: Iterator[Expression | None], old: Expression
    ) -> Iterator[Expression]:
        """One change for each new extension."""
        seen = {old.matrix}
        for new in changed:
            if new is None or not self._language.may_nest(new):
                continue
            if not new.matrix or new.matrix not in seen or new.cost < old.cost:
                seen.add(new.matrix)
                yield new

    def _changes(self, node: Expression) -> Iterator[Expression | None]:
        make, signature = self._make, node.signature
        if not self._language.may_nest(node):
            return
        if signature.is_square and self._language.recursion and not node.recursive:
            yield make(Op.CLOSURE, node)
        if node.op in (Op.CLOSURE, Op.INVERSE, Op.WITHOUT) and signature == node.parts[0].signature:
            yield node.parts[0]
        for other in self._operands:
            if other.signature == signature:
                yield other
                yield make(Op.UNION, node, other)
                if signature.arity == 2:
                    yield make(Op.MEET, node, other)
                if self._language.negation:
                    yield make(Op.WITHOUT, node, other)
            source, destination, arity = other.signature
            if source == destination == signature.source:
                joined = make(Op.JOIN, other, node)
                yield make(Op.DOMAIN, joined) if signature.arity < arity else joined
            if source == destination == signature.destination and signature.arity == 2:
                yield make(Op.JOIN, node, other)

    def _merged(self, root: Expression, literals: list[Expression]) -> Iterator[Expression | None]:
        """Two literals both replaced by their union, which makes it worth a name."""
        for first, second in product(literals, repeat=2):
            if first.number < second.number and (union := self._make(Op.UNION, first, second)):
                yield self._replaced(root, {first: union, second: union})

    def _replaced(
        self, node: Expression, changes: dict[Expression, Expression | None]
    ) -> Expression | None:
        if node in changes or not node.parts:
            return changes.get(node, node)
        return self._make(node.op, *[self._replaced(part, changes) for part in node.parts])

    def _steps(self, signature: Signature) -> Iterator[Expression | None]:
        """Recursive clauses of up to three literals, of which one or two are calls."""
        make, itself = self._make, self._algebra.itself(signature)
        moves = [move for move in self._operands if move.signature.arity == 2]
        if signature.arity == 1:
            yield from (make(Op.DOMAIN, make(Op.JOIN, move, itself)) for move in moves)
            for first, second in product(moves, repeat=2) if self._wide else ():
                one, other = (make(Op.DOMAIN, make(Op.JOIN, m, itself)) for m in (first, second))
                yield make(Op.JOIN, one, other) if first.number < second.number else None
                yield make(Op.DOMAIN, make(Op.JOIN, first, second, itself))
            return
        calls = [itself, make(Op.INVERSE, itself)]
        yield calls[1]
        yield make(Op.JOIN, itself, itself)
        for move in moves:
            yield make(Op.JOIN, move, itself)
            yield make(Op.JOIN, itself, move)
            yield make(Op.JOIN, move, itself, make(Op.INVERSE, move))
        if not self._wide:
            return
        for move, one, other in product(moves, calls, calls):
            yield make(Op.JOIN, move, one, other)
            yield make(Op.JOIN, one, move, other)
            yield make(Op.JOIN, one, other, move)
        for before, after in product(moves, repeat=2):
            yield make(Op.JOIN, before, itself, after)
