"""The inputs of a dNL network: every literal over a fixed set of typed variables."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, islice, product

import numpy as np

from neurolog.candidates.literals import (
    ANY,
    Literal,
    agree,
    calls_for,
    fill,
    in_call_order,
    is_datalog,
    list_types,
    literal_of,
    merged,
    modes_for,
    signature,
    within_limits,
)
from neurolog.grounding.arrays import Ids, TooLarge, distinct_rows
from neurolog.grounding.bindings import Bindings
from neurolog.grounding.evidence import Evidence
from neurolog.logic.clauses import NOT, Clause, atom_of, is_negated
from neurolog.logic.terms import CONS, NIL, Indicator, Term, Var, arguments, variables
from neurolog.logic.unification import substitute, unify
from neurolog.problem.bias import Mode, Place

_MAX_LITERALS = 2_000
_MAX_CONSTANTS = 40  # the commonest ways to fill a mode's `#` places
_BOUNDARIES = 8  # for each numeric attribute


class Scope:
    """The variables of one predicate's rules, and the literals over them.

    Besides those of the head and the `extra` ones, there are functions of variables: the head and
    the tail of a list, and a numeric attribute. A literal is false where a function is undefined.
    """

    def __init__(
        self,
        predicate: Indicator,
        extra: Sequence[str],
        learned: Sequence[Indicator],
        evidence: Evidence,
        constants: Mapping[str, Ids],
    ) -> None:
        self._evidence, self._constants = evidence, constants
        self._bias = bias = evidence.problem.bias
        own = signature(predicate, bias)
        self.types = {Var(): place.type for place in own.places}
        self.head = fill(own.template, self.types)
        self.extra = {Var(): name for name in extra}
        self.types |= self.extra
        self._free = list(self.types)
        self._definitions: dict[Var, Literal] = {}
        self._boundaries: dict[Var, list[Term]] = {}
        background = [mode for mode in modes_for(predicate, bias) if mode.predicate not in learned]
        self._split_lists()
        for mode in background:
            self._add_attribute(mode)
        found = (literal for mode in background for literal in self._background_literals(mode))
        literals = [*islice(found, _MAX_LITERALS + 1), *self._comparisons(predicate)]
        if bias.negation:
            literals += [self._negation(each) for each in literals if not is_negated(each.term)]
        for mode in calls_for(predicate, learned, bias):
            choices = product(*map(self._variables_of, mode.places))
            literals += [literal_of(mode, v, learned=True) for v in islice(choices, _MAX_LITERALS)]
        self.literals = [literal for literal in merged(literals) if literal.term != self.head]
        if len(self.literals) > _MAX_LITERALS:
            raise TooLarge

    def definitions(self, literal: Literal) -> list[Literal]:
        """What gives the literal's functions their values."""
        used = (self._definitions.get(variable) for variable in variables(literal.term))
        return list(dict.fromkeys(definition for definition in used if definition))

    def depends_on(self, literal: Literal) -> tuple[Var, ...]:
        used = variables(("", *(each.term for each in (literal, *self.definitions(literal)))))
        return tuple(variable for variable in self._free if variable in used)

    def run(self, literal: Literal, table: Bindings) -> tuple[Ids, Ids | None]:
        """The rows in which the literal can hold and, if it is a call, the atom that it needs."""
        relations, table = self._evidence.relations, Bindings(np.arange(table.count), table.columns)
        for definition in self.definitions(literal):
            table = table.join(definition.term, relations)
        if literal.learned:
            return table.origin, table.value(literal.term, relations.universe)
        return table.join(literal.term, relations).origin, None

    def clause(self, body: Sequence[Literal]) -> Clause | None:
        """The rule as Prolog, with its equalities solved, or None if it cannot run."""
        needed = (each for literal in body for each in (*self.definitions(literal), literal))
        solution: dict[Var, Term] = {}
        rest = []
        for literal in dict.fromkeys(needed):
            if literal.term[0] != "=" or literal.inputs != ():
                rest.append(literal)
            elif (more := unify(*substitute(literal.term, solution)[1:])) is None:
                return None
            else:
                solution = {v: substitute(term, more) for v, term in solution.items()} | more
        head = substitute(self.head, solution)
        ordered = in_call_order(head, merged(_substituted(each, solution) for each in rest))
        return None if ordered is None else Clause(head, tuple(each.term for each in ordered))

    def allows(self, clause: Clause) -> bool:
        types = [self.types.get(variable, ANY) for variable in clause.variables()]
        safe = is_datalog(clause) or not self._bias.datalog
        return safe and within_limits(clause, types, self._bias)

    def _variables_of(self, place: Place) -> list[Var]:
        return [variable for variable, name in self.types.items() if agree(name, place.type)]

    def _split_lists(self) -> None:
        items = list_types(self._bias)
        for variable in self._free:
            if (name := self.types[variable]) in items:
                first, rest = Var(), Var()
                self.types |= {first: items[name], rest: name}
                definition = _equality(variable, (CONS, first, rest))
                self._definitions |= {first: definition, rest: definition}

    def _add_attribute(self, mode: Mode) -> None:
        """A table of facts that gives each thing one number, not always a whole one."""
        facts = self._evidence.problem.background.facts(mode.predicate)
        if not facts or len(mode.places) != 2 or list(arguments(mode.template)) != mode.places:
            return
        owner, value = mode.places
        values = [fact[2] for fact in facts]
        numeric = {type(each) for each in values} in ({float}, {float, int})
        if numeric and value.direction == "-" and len({fact[1] for fact in facts}) == len(facts):
            ranks = np.linspace(0, len(values) - 1, _BOUNDARIES + 2)[1:-1].round().astype(int)
            boundaries = list(dict.fromkeys(sorted(values)[rank] for rank in ranks))
            for variable in self._variables_of(owner):
                if variable in self._free:
                    attribute = Var()
                    self.types[attribute] = value.type
                    self._definitions[attribute] = literal_of(mode, [variable, attribute])
                    self._boundaries[attribute] = boundaries

    def _background_literals(self, mode: Mode) -> Iterator[Literal]:
        """An output may be `_` where no extra variable has its type."""
        open_places = [place for place in mode.places if place.direction != "#"]
        choices: list[list[Var | None]] = [[*self._variables_of(place)] for place in open_places]
        for place, options in zip(open_places, choices, strict=True):
            if place.direction == "-" and place.type not in self.extra.values():
                options.append(None)
        in_facts = self._constants_in_facts(mode)
        for chosen in product(*choices):
            named = [variable for variable in chosen if variable]
            fillers = in_facts
            if fillers is None:  # a computed test of an attribute against a constant
                fillers = [[each] for v in named for each in self._boundaries.get(v, ())]
                fillers = [f for f in fillers if len(f) + len(chosen) == len(mode.places)]
            for constants in fillers if named else ():
                supply = {True: iter(constants), False: (variable or Var() for variable in chosen)}
                literal = literal_of(mode, [next(supply[p.direction == "#"]) for p in mode.places])
                negated = is_negated(literal.term)
                yield literal._replace(inputs=(frozenset(named),)) if negated else literal

    def _constants_in_facts(self, mode: Mode) -> list[list[Term]] | None:
        places = {Var(): place for place in mode.places}
        slots = [slot for slot, place in places.items() if place.direction == "#"]
        if not slots:
            return [[]]
        atom, universe = atom_of(fill(mode.template, places)), self._evidence.universe
        facts = self._evidence.problem.background.facts(Mode(atom).predicate)
        if facts is None:
            return None
        table = Bindings.of_head(atom, universe.intern_all(facts), universe)
        firsts, kinds = distinct_rows([table.columns[slot] for slot in slots])
        commonest = firsts[np.argsort(-np.bincount(kinds), kind="stable")[:_MAX_CONSTANTS]]
        return [[universe.terms[table.columns[s][row]] for s in slots] for row in commonest]

    def _comparisons(self, predicate: Indicator) -> Iterator[Literal]:
        """Equalities that take lists apart or name a class, and bounds on attributes."""
        bias, universe = self._bias, self._evidence.universe
        lists = list_types(bias)
        for first, second in combinations(self.types, 2) if lists else ():
            if self.types[first] == self.types[second] and first not in self._boundaries:
                yield _equality(first, second)
        yield from (_equality(v, NIL) for v, name in self.types.items() if name in lists)
        for mode in (mode for mode in bias.heads if mode.predicate == predicate):
            for variable, place in zip(arguments(self.head), arguments(mode.template), strict=True):
                if type(place) is Place and place.direction == "#":
                    classes = self._constants.get(place.type, np.zeros(0, int))[:_MAX_CONSTANTS]
                    yield from (_equality(variable, universe.terms[each]) for each in classes)
        if bias.thresholds and not bias.declared:
            for attribute, boundaries in self._boundaries.items():
                for operator, boundary in product((">", "=<"), boundaries):
                    yield Literal((operator, attribute, boundary), (frozenset([attribute]),))

    def _negation(self, literal: Literal) -> Literal:
        named = frozenset(v for v in variables(literal.term) if v in self.types)
        fresh = {v: Var() for v in variables(literal.term) if v not in named}
        return Literal((NOT, substitute(literal.term, fresh)), (named,))


def _equality(left: Term, right: Term) -> Literal:
    """With no way to run: it is solved by unification when the clause is written."""
    return Literal(("=", left, right), ())


def _substituted(literal: Literal, solution: Mapping[Var, Term]) -> Literal:
    inputs = (frozenset(variables(substitute(("", *each), solution))) for each in literal.inputs)
    return Literal(substitute(literal.term, solution), tuple(inputs), literal.learned)
