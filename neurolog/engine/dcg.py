"""Translates grammar rules to clauses."""

from neurolog.engine.bindings import list_items
from neurolog.engine.errors import type_error
from neurolog.engine.goals import is_compound, unqualified
from neurolog.logic.terms import CONS, NIL, String, Term, Var, arguments, indicator, make_list


def translate_rule(rule: Term) -> Term:
    _, head, body = rule
    start, end = Var(), Var()
    if not is_compound(head, ",", 2):
        return (":-", _nonterminal(head, start, end), translate_body(body, start, end))
    _, head, pushback = head
    middle = Var()
    goals = (",", translate_body(body, start, middle), translate_body(pushback, end, middle))
    return (":-", _nonterminal(head, start, end), goals)


def translate_body(body: Term, start: Term, end: Term) -> Term:
    """`body` holds no bound variables."""
    leading = []
    while is_compound(body, ",", 2):
        middle = Var()
        leading.append(translate_body(body[1], start, middle))
        body, start = body[2], middle
    goal = _translate_item(body, start, end)
    for earlier in reversed(leading):
        goal = (",", earlier, goal)
    return goal


def _translate_item(body: Term, start: Term, end: Term) -> Term:
    if type(body) is Var:
        return ("phrase", body, start, end)
    if type(body) is String:
        return ("=", start, make_list(map(ord, body.text), end))
    if body == NIL or is_compound(body, CONS, 2):
        return ("=", start, make_list(list_items(body), end))
    match body:
        case (";" | "|", left, right):
            return (";", translate_body(left, start, end), translate_body(right, start, end))
        case ("->" | "*->" as arrow, condition, action):
            middle = Var()
            return (
                arrow,
                translate_body(condition, start, middle),
                translate_body(action, middle, end),
            )
        case ("\\+", negated):
            return (",", ("\\+", translate_body(negated, start, Var())), ("=", start, end))
        case ("{}", goal):
            return (",", goal, ("=", start, end))
        case "!":
            return (",", "!", ("=", start, end))
        case "{}":
            return ("=", start, end)
    return _nonterminal(body, start, end)


def _nonterminal(term: Term, start: Term, end: Term) -> Term:
    term = unqualified(term)
    if type(term) is not str and type(term) is not tuple:
        raise type_error("callable", term)
    return (indicator(term).name, *arguments(term), start, end)
