"""A weighted program as Prolog text. Every version that was ever written must stay readable."""

import math
import os

from neurolog.engine.engine import Engine
from neurolog.errors import NeurologError, Notice
from neurolog.learners.program import Program
from neurolog.learners.values import COUNT, COUNT_DEFINITION, Feature
from neurolog.learners.weighted import WeightedProgram, WeightedRule
from neurolog.logic.clauses import Clause, conjunction, conjuncts
from neurolog.logic.terms import Indicator, Term, Var, indicator, is_callable, map_leaves, variables
from neurolog.problem.background import goals_in
from neurolog.syntax.listing import write_clause, write_indicator
from neurolog.syntax.reader import ReadTerm
from neurolog.syntax.source import Source
from neurolog.syntax.writer import write_term

VERSION = 1

_HEADER = f"""\
% A weighted program. Score it with `neurolog eval`, or in any Prolog with weighted_score/2.
weighted_program(version({VERSION})).
"""
_RULES = "% weighted_rule(LogOdds, Head, Body) adds to the score of Head once, if Body holds.\n"
_SCORER = """\
weighted_score(Atom, Score) :-
    findall(Odds,
            ( weighted_rule(Weight, Atom, Body),
              catch((once(Body), Odds is Weight), error(_, _), fail)
            ),
            All),
    sum_list(All, Sum),
    Score is 1 / (1 + exp(min(700, -Sum))).
"""
_RULE = Indicator("weighted_rule", 3)
_FIXED = (Indicator("weighted_score", 2), COUNT)  # the version says what these mean


def write_weighted(weighted: WeightedProgram) -> str:
    rules = _RULES + "".join(map(_write_rule, weighted.rules))
    plain = f"% The plain program.\n{weighted.program}" if weighted.program.clauses else ""
    return "\n".join(filter(None, [_HEADER, plain, rules, _SCORER, COUNT_DEFINITION]))


def _write_rule(rule: WeightedRule) -> str:
    (head, body), amount = rule.feature
    weight = float(rule.weight) if amount == 1 else ("*", float(rule.weight), amount)
    return write_clause((_RULE.name, weight, head, conjunction(body))).rstrip("\n") + "\n"


def consult_program(
    engine: Engine, file: str | os.PathLike[str] | Source
) -> WeightedProgram | None:
    """Load a program into the engine, and return its weighted rules if it has any.

    Those are to be scored with this engine as the background, since it has the plain clauses.
    """
    reading = _Reading()
    engine.consult(file, reading.take)
    if not reading.has_header:
        return None
    for rule, read in reading.rules:
        goals = goals_in(rule.feature.clause.body)
        counted = (goals_in([goal[1]]) if indicator(goal) == COUNT else [goal] for goal in goals)
        for call in (indicator(goal) for inner in counted for goal in inner):
            if not engine.is_defined(call):
                message = f"this rule never holds, since {write_indicator(call)} is not defined"
                engine.notices.append(Notice(message, read.location))
    return WeightedProgram(tuple(rule for rule, _ in reading.rules), Program(()))


class _Reading:
    def __init__(self) -> None:
        self.has_header = False
        self.rules: list[tuple[WeightedRule, ReadTerm]] = []

    def take(self, read: ReadTerm) -> bool:
        head, body = Clause.from_term(read.term)
        match read.term:
            case ("weighted_program", ("version", version)):
                _check_version(version, read)
                self.has_header = True
            case _ if not (self.has_header and is_callable(head)):
                return False
            case _ if indicator(head).name == _RULE.name:
                if body or indicator(head) != _RULE:
                    raise _malformed("this is no weighted rule", read)
                self.rules.append((_read_rule(read), read))
            case _:
                return indicator(head) in _FIXED
        return True


def _check_version(version: Term, read: ReadTerm) -> None:
    if type(version) is not int or not 1 <= version <= VERSION:
        message = f"this weighted program has format version {write_term(version)}"
        hint = f"this neurolog reads versions up to {VERSION}; a later release may read it"
        raise NeurologError(message, read.location, hint)


def _read_rule(read: ReadTerm) -> WeightedRule:
    _, weight, head, body = read.term
    goals = conjuncts(body)
    if not all(map(is_callable, [head, *goals])):
        raise _malformed("the head and the body of a weighted rule must be goals", read)
    if not set(variables(weight)) <= set(variables((",", head, body))):
        raise _malformed("the weight has a variable that the rule does not bind", read)
    _check_arithmetic(weight, read)
    clause = Clause(head, tuple(goals))
    match weight:
        case float():
            return WeightedRule(Feature(clause), weight)
        case ("*", float(factor), amount):
            return WeightedRule(Feature(clause, amount), factor)
    return WeightedRule(Feature(clause, weight), 1.0)


def _check_arithmetic(weight: Term, read: ReadTerm) -> None:
    unknown = variables(weight)
    trial = map_leaves(weight, lambda leaf: 1 if leaf in unknown else leaf)
    fault = ("error", ("type_error", "evaluable", Var()), Var())
    evaluates = ("catch", ("catch", ("is", Var(), trial), fault, "fail"), Var(), "true")
    is_infinite = type(weight) is float and not math.isfinite(weight)
    if is_infinite or not Engine().proves(evaluates):
        raise _malformed(f"{write_term(weight)} cannot be a weight", read)


def _malformed(message: str, read: ReadTerm) -> NeurologError:
    hint = "write it as in weighted_rule(1.5, flies(A), (bird(A), \\+ penguin(A)))."
    return NeurologError(message, read.location, hint)
