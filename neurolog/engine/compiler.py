"""Compiles clauses to steps for the machine.

A predicate becomes one function, which tries its clauses in turn. A clause runs there up to its
first real call, and only then leaves a choice point, if a later clause could still match. So a
head or a guard that fails costs no backtracking. What follows each call is another function.

In the generated code `f` is the frame, `k` the continuation and `a0`, `a1`... the arguments.
"""

from collections.abc import Sequence
from typing import NamedTuple

from neurolog.engine.arithmetic import COMPARISONS
from neurolog.engine.bindings import term_variables
from neurolog.engine.builtins.catalog import BUILTINS
from neurolog.engine.builtins.control import refute, soften
from neurolog.engine.builtins.types import TYPE_TESTS
from neurolog.engine.emitter import GIVE_UP, Emitter
from neurolog.engine.goals import as_body, is_compound, leaves, link_key
from neurolog.engine.machine import Frame, Machine, Step
from neurolog.engine.rules import Rule, RuleStep
from neurolog.errors import Location, NeurologError
from neurolog.logic.clauses import conjuncts
from neurolog.logic.terms import Indicator, Term, Var, arguments, indicator

# Functors of the compiler's own goals, which no atom equals. Their argument holds a height
# of the stack of choice points.
_CUT, _SOFT_CUT = object(), object()
_DEEPEST_BLOCK = 8
# Compiling a body takes time in the square of its goals.
_LONG_BODY, _LONGEST_BODY_WITH_CUT = 500, 3_000


class _Continuation(NamedTuple):
    """A function that has been referred to, and is yet to be written."""

    name: str
    goals: list[Term]
    known: list[Var]
    barrier: Var
    location: Location | None


def compile_rules(rules: Sequence[Rule], in_library: bool, closed: bool) -> Step:
    """`closed` promises that these are all the clauses, so that recursion may skip the link."""
    compiler = _Compiler(in_library, indicator(rules[0].head) if closed else None)
    step: Step = compiler.predicate(rules).load()["entry"]
    return step


def compile_rule(rule: Rule, in_library: bool) -> RuleStep:
    """A step for one clause, which also takes the frame that tries the later ones, if any."""
    step: RuleStep = _Compiler(in_library, None).predicate([rule], open_ended=True).load()["entry"]
    return step


def _retry(frame: Frame, machine: Machine) -> Frame:
    _, _, entry, call, clause_number = frame
    return entry(call, machine, clause_number)


class _Compiler:
    def __init__(self, in_library: bool, itself: Indicator | None) -> None:
        self.code = Emitter()
        self.in_library = in_library
        self.itself = itself
        self.unwritten: list[_Continuation] = []
        self.barrier = Var()  # stands for the height that the clause's cuts return to
        self.pending_choice: str | None = None  # the statement that would leave a choice point

    def predicate(self, rules: Sequence[Rule], open_ended: bool = False) -> Emitter:
        code = self.code
        heads = [arguments(rule.head) for rule in rules]
        with code.block(f"def entry(f, m, {'rest' if open_ended else 'start=0'})"):
            code.line(f"_, k, {''.join(f'a{n}, ' for n in range(len(heads[0])))}= f")
            code.line("trail = m.trail")
            for n, column in enumerate(zip(*heads, strict=True)):
                if any(type(pattern) is not Var for pattern in column):
                    bound = f"(kind{n} := type(a{n})) is Var and a{n}.ref is not None"
                    code.line(f"while {bound}: a{n} = a{n}.ref")
            for number, rule in enumerate(rules):
                self.clause(number, rule, heads[number + 1 :], open_ended)
            code.line("return rest or FAIL" if open_ended else GIVE_UP)
        while self.unwritten:
            name, goals, known, self.barrier, code.location = self.unwritten.pop()
            with code.block(f"def {name}(f, m)"):
                code.line(f"_, k, {''.join(f'{code.name(var)}, ' for var in known)}= f")
                code.line("trail = m.trail")
                code.known = dict.fromkeys(known)
                self.body(goals, "k")
        return code

    def clause(
        self, number: int, rule: Rule, later: list[tuple[Term, ...]], open_ended: bool
    ) -> None:
        code = self.code
        code.location = rule.location
        patterns = arguments(rule.head)
        tests = [f"start <= {number}"] if later else []
        tests += [
            self.may_match(n, part) for n, part in enumerate(patterns) if type(part) is not Var
        ]
        with code.block(f"if {' and '.join(tests) or True}"):
            rivals = "rest" if open_ended else self.rivals(patterns, later)
            if not rivals:
                self.head_and_body(rule)
                return
            code.line("mark = len(trail)")
            with code.block("while True"):
                code.fail = "break"
                retry = (
                    "rest"
                    if open_ended
                    else f"({code.constant(_retry)}, k, entry, f, {number + 1})"
                )
                self.pending_choice = f"if {rivals}: m.choices.append((mark, {retry}))"
                self.head_and_body(rule)
            code.line("while len(trail) > mark: trail.pop().ref = None")

    def may_match(self, position: int, pattern: Term) -> str:
        same = self.code.same_symbol(f"a{position}", f"kind{position}", pattern)
        return f"(kind{position} is Var or {same})"

    def rivals(self, patterns: tuple[Term, ...], later: list[tuple[Term, ...]]) -> str:
        """Tests whether a later head may match arguments that these patterns may match."""
        options = []
        for head in later:
            tests = []
            for n, (mine, theirs) in enumerate(zip(patterns, head, strict=True)):
                if type(theirs) is Var:
                    continue
                if type(mine) is Var:
                    tests.append(self.may_match(n, theirs))
                elif indicator(mine) != indicator(theirs):
                    tests.append(f"kind{n} is Var")
            if not tests:
                return "True"
            options.append(" and ".join(tests))
        return " or ".join(dict.fromkeys(options))

    def head_and_body(self, rule: Rule) -> None:
        code = self.code
        # Plain variables first: they may spare the compound arguments a new variable.
        patterns = sorted(
            enumerate(arguments(rule.head)), key=lambda each: type(each[1]) is not Var
        )
        repeated = []
        for n, pattern in patterns:
            if code.is_new(pattern):
                code.assign(pattern, f"a{n}")
            elif type(pattern) is Var:
                repeated.append((f"a{n}", pattern))
            else:
                code.match_tested(f"a{n}", f"kind{n}", pattern)
        for value, pattern in repeated:
            code.match(value, pattern)
        self.barrier = Var()
        goals = _goals_to_compile(rule)
        while goals and (goals[0] == "!" or _is_inline(goals[0])):
            goal = goals.pop(0)
            if goal == "!":
                self.pending_choice, code.fail = None, GIVE_UP
            else:
                self.inline(goal)
        if any("!" in leaves(goal) for goal in goals):
            code.assign(self.barrier, "len(m.choices)")
        if self.pending_choice:
            code.line(self.pending_choice)
        self.pending_choice, code.fail = None, GIVE_UP
        self.body(goals, "k")

    def body(self, goals: list[Term], then: str) -> None:
        """Run the goals and go on to the frame named `then`. Every path ends in a return."""
        code = self.code
        todo = goals[::-1]
        while todo:
            goal = todo.pop()
            if goal == "!":
                goal = (_CUT, self.barrier)
            if is_compound(goal, _CUT, 1):
                code.line(f"del m.choices[{code.name(goal[1])}:]")
            elif is_compound(goal, _SOFT_CUT, 1):
                code.line(f"{code.constant(soften)}(m, {code.name(goal[1])})")
            elif _is_inline(goal):
                self.inline(goal)
            elif (negated := _negated_body(goal)) is not None:
                todo = self.branch(negated, "->", ["fail"], todo[::-1], then)[::-1]
            elif (branches := _branches(goal)) is not None:
                then = self.sequel(goal, todo[::-1], then)
                todo = self.branch(*branches, then)[::-1]
            else:
                self.call(goal, todo[::-1], then)
                return
        code.line(f"return {then}")

    def branch(
        self, condition: Term, arrow: str | None, first: list[Term], second: list[Term], then: str
    ) -> list[Term]:
        """Begin an if-then-else, or a disjunction if there is no arrow. Returns what is left."""
        code = self.code
        tests = conjuncts(("call", condition) if "!" in leaves(condition) else condition)
        if arrow and all(map(_is_inline, tests)) and code.depth < _DEEPEST_BLOCK:
            mark = code.temporary("len(trail)")
            with code.block("while True"):
                code.fail = "break"
                for test in tests:
                    self.inline(test)
                code.fail = GIVE_UP
                self.body(first, then)
            code.line(f"while len(trail) > {mark}: trail.pop().ref = None")
            return second
        if arrow:
            height = Var()
            code.assign(height, "len(m.choices)")
            tests.append((_CUT if arrow == "->" else _SOFT_CUT, height))
        code.line(f"m.choices.append((len(trail), {self.frame(second, then)}))")
        return tests + first

    def sequel(self, goal: Term, rest: list[Term], then: str) -> str:
        """Names a frame that runs `rest`, for all the branches of the goal to go on to."""
        needed = dict.fromkeys(term_variables(("", *rest)))
        for var in term_variables(goal):
            if var in needed:
                self.code.build(var)
        return self.code.temporary(self.frame(rest, then))

    def frame(self, goals: list[Term], then: str) -> str:
        """An expression for a frame that runs the goals later."""
        if not goals:
            return then
        code = self.code
        if is_compound(goals[0], _CUT, 1) and goals[1:] == ["fail"]:
            return f"({code.constant(refute)}, {then}, {code.name(goals[0][1])})"
        known = [var for var in term_variables(("", self.barrier, *goals)) if var in code.known]
        name = code.fresh("step")
        self.unwritten.append(_Continuation(name, goals, known, self.barrier, code.location))
        return f"({', '.join([name, then, *map(code.name, known)])})"

    def call(self, goal: Term, rest: list[Term], then: str) -> None:
        code = self.code
        values = [code.build(part) for part in arguments(goal)]
        if indicator(goal) == self.itself:
            step = "entry"
        else:
            key = code.constant(link_key(*indicator(goal), self.in_library))
            step = f"m.links.get({key}) or m.database.link({key})"
        code.line(f"return ({', '.join([step, self.frame(rest, then), *values])})")

    def inline(self, goal: Term) -> None:
        code = self.code
        name, args = indicator(goal).name, arguments(goal)
        if name in ("fail", "false"):
            code.line(code.fail)
        elif name == "=":
            left, right = args[::-1] if code.is_new(args[0]) or type(args[0]) is not Var else args
            code.match(code.temporary(code.build(left)), right)
        elif name == "is":
            value = code.number(args[1])
            if code.is_new(args[0]):
                code.assign(args[0], value)
                code.numbers[args[0]] = value
            else:
                code.unify(code.temporary(code.build(args[0])), value)
        elif name in COMPARISONS:
            left, right = map(code.number, args)
            code.fail_if(f"not {left} {COMPARISONS[name]} {right}")
        elif name in TYPE_TESTS:
            value = code.dereference(code.build(args[0]))
            code.fail_if(f"type({value}) not in {code.constant(TYPE_TESTS[name])}")
        elif name in ("==", "\\=="):
            test = f"identical({code.build(args[0])}, {code.build(args[1])})"
            code.fail_if(f"not {test}" if name == "==" else test)
        else:
            values = ", ".join(["m", *map(code.build, args)])
            code.fail_if(f"not {code.constant(BUILTINS[indicator(goal)].test)}({values})")


def _goals_to_compile(rule: Rule) -> list[Term]:
    """A long body is left to call/1, unless it has a cut, which that would not let out."""
    goals = leaves(rule.body)
    if len(goals) > _LONG_BODY and "!" not in goals:
        return [("call", rule.body)]
    if len(goals) > _LONGEST_BODY_WITH_CUT:
        message = f"a clause with a cut may have {_LONGEST_BODY_WITH_CUT:,} goals at most"
        raise NeurologError(message, rule.location, "move some into a predicate of their own")
    return conjuncts(rule.body)


def _is_inline(goal: Term) -> bool:
    """Only what a user cannot redefine may be compiled in place."""
    builtin = BUILTINS.get(indicator(goal))
    return builtin is not None and builtin.iso and builtin.test is not None


def _negated_body(goal: Term) -> Term | None:
    try:
        return as_body(goal[1]) if is_compound(goal, "\\+", 1) else None
    except NeurologError:
        return None  # the call will raise the same error, if it is ever reached


def _branches(goal: Term) -> tuple[Term, str | None, list[Term], list[Term]] | None:
    """The condition, the arrow and the two branches of a disjunction or an if-then(-else)."""
    is_disjunction = is_compound(goal, ";", 2)
    first, second = goal[1:] if is_disjunction else (goal, "fail")
    if is_compound(first, "->", 2) or is_compound(first, "*->", 2):
        return first[1], first[0], conjuncts(first[2]), conjuncts(second)
    return ("true", None, conjuncts(first), conjuncts(second)) if is_disjunction else None
