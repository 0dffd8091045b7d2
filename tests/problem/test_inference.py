import pytest
from hypothesis import given
from hypothesis import strategies as st

from neurolog.problem.modes import write_mode

NUMBERS = ":- target(t/2). pos(t([1, 2], 3)). pos(t([4, 5, 6], 15)). neg(t([], 2)).\n"
GRAPH = """:- target(t/1). pos(t(a)). neg(t(d)).
    e(a, b). e(b, c). e(a, c). e(c, d). hue(a, red). hue(b, red). hue(c, blue). hue(d, blue).
"""


def constructors(problem):
    return {(built, write_mode(mode)) for built, mode in problem.bias.constructors}


def types(problem):
    """The type of each argument of each body predicate, in its first mode."""
    modes = reversed(problem.bias.bodies[problem.targets[0]])
    return {mode.predicate.name: [place.type for place in mode.places] for mode in modes}


def test_attributes_get_constants_and_identifiers_do_not(load, body_modes):
    problem = load(GRAPH)
    assert not problem.bias.declared
    assert body_modes(problem) == [
        "e(-thing, -thing)",
        "hue(-thing, -hue)",
        "hue(-thing, #hue)",
        "t(+thing)",
    ]


def test_numbered_identifiers_get_no_constants(load, body_modes):
    facts = "".join(f"in(c{n}, {n // 4}). wheels(c{n}, {2 + n % 2}).\n" for n in range(32))
    examples = "".join(f"{'pos' if n % 2 else 'neg'}(t({n}))." + " " for n in range(8))
    marked = [
        mode for mode in body_modes(load(f":- target(t/1). {facts} {examples}")) if "#" in mode
    ]
    assert marked == ["wheels(-thing, #int)"]


def test_a_class_argument_may_be_a_constant_in_the_head(load):
    examples = "".join(f"pos(c(x{n}, {'ab'[n % 2]})). f(x{n}). " for n in range(6))
    heads = load(f":- target(c/2). {examples}").bias.heads
    assert [[place.direction for place in mode.places] for mode in heads] == [
        ["+", "+"],
        ["+", "#"],
    ]


def test_one_shared_filler_does_not_join_large_types(load):
    facts = "".join(f"home(p{n}, city{n}). pet(p{n}, dog{n}). " for n in range(40))
    found = types(load(f":- target(t/1). pos(t(p0)). {facts} home(p1, none). pet(p1, none)."))
    assert found["home"][1] != found["pet"][1]


@given(st.lists(st.tuples(st.sampled_from("pqr"), *[st.sampled_from("abcdefghijkl")] * 2)))
def test_small_columns_that_share_a_value_have_one_type(load, facts):
    text = "".join(f"{name}({x}, {y}). " for name, x, y in facts)
    found = types(load(f":- target(t/2). pos(t(a, b)). {text}"))
    seen = {}
    for name, *values in [("t", "a", "b"), *facts]:
        for value, type_name in zip(values, found[name], strict=True):
            assert seen.setdefault(value, type_name) == type_name


def test_rules_join_the_types_of_their_variables(load):
    found = types(load(GRAPH + "other(z). either(X) :- e(X, _). either(X) :- other(X)."))
    assert found["other"] == found["either"] == found["t"]


def test_arithmetic_joins_numbers_that_share_no_value(load):
    text = ":- target(t/2). pos(t(a, 700)). size(a, 7). scale(X, Y) :- Y is 100 * X."
    found = types(load(text))
    assert found["scale"] == [found["size"][1], found["t"][1]]


@pytest.mark.parametrize(
    ("background", "expected"),
    [
        (NUMBERS + "p(X, Y, Z) :- Z is X + Y.", ["p(+int, +int, -int)"]),
        (NUMBERS + "p(X, Y, X) :- X >= Y, !. p(_, Y, Y).", ["p(+int, +int, -int)"]),
        (NUMBERS + "p(X) :- \\+ is_list(X), 0 is X mod 2.", ["p(+int)"]),
        (NUMBERS + "p(X) :- between(1, 10, X).", ["p(-int)"]),
        (NUMBERS + "p(L, N) :- length(L, N).", ["p(+list, -int)"]),
        (NUMBERS + "p([H|_], H).", ["p(+list, -int)"]),
        (NUMBERS + "p(X, s) :- X < 3. p(X, b) :- X >= 3.", ["p(+int, -thing)", "p(+int, #thing)"]),
        (
            NUMBERS + "p([], L, L). p([H|T], L, [H|R]) :- p(T, L, R).",
            ["p(-list, -list, +list)", "p(+list, +list, -list)"],
        ),
        (GRAPH + "p(X, Y) :- e(X, Z), e(Z, Y).", ["p(-thing, -thing)"]),
        (GRAPH + "p(X) :- \\+ e(X, _).", ["p(+thing)"]),
        (GRAPH + "p(X) :- \\+ e(X, _). p(X) :- e(X, b).", ["p(+thing)"]),
        (GRAPH + "p(X, Y) :- e(X, Y), !.", ["p(+thing, -thing)"]),
        (
            GRAPH + "p(X, Y) :- X \\= Y. s(X, Y) :- e(Z, X), e(Z, Y), p(X, Y).",
            ["p(+thing, +thing)", "p(+hue, +hue)"],
        ),
    ],
)
def test_rules_get_their_weakest_modes(load, body_modes, background, expected):
    problem = load(background)
    assert [mode for mode in body_modes(problem) if mode.startswith("p(")] == expected
    assert problem.notices == ()


def test_probing_leaves_the_background_as_it_was(load):
    problem = load(GRAPH + ":- dynamic seen/1. p(X) :- e(X, _), assertz(seen(X)).")
    assert not problem.background.proves(("seen", "a"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            ":- target(t/2). pos(t([a, b], s(s(0)))).",
            {("list", "[-item|-list]"), ("list", "[]"), ("nat", "s(-nat)"), ("nat", "0")},
        ),
        (
            ":- target(t/1). pos(t(f(a, f(b, nil)))).",
            {("list", "f(-item, -list)"), ("list", "nil")},
        ),
        (
            ":- target(t/1). pos(t(n(n(nil, 1, nil), 2, n(nil, 3, nil)))).",
            {("tree", "n(-tree, -int, -tree)"), ("tree", "nil")},
        ),
        (":- target(t/1). pos(t(w(1, 2))).", {("term", "w(-int, -int)")}),
        (
            ":- modeh(1, t(+elem, +seq)). pos(t(a, [a, b])).",
            {("seq", "[-elem|-seq]"), ("seq", "[]")},
        ),
        (
            ":- modeh(1, t(+seq)). :- modeb(1, ok(+n)). ok(X) :- X > 1. pos(t([1, 2])).",
            {("seq", "[-n|-seq]"), ("seq", "[]")},
        ),
        (
            ":- modeh(1, t(+seq)). :- modeb(1, ok(+x)). ok(X) :- atom(X). pos(t([a, 2])).",
            {("seq", "[-x|-seq]"), ("seq", "[]")},
        ),
        (
            ":- modeh(1, t(+grid, -row)). pos(t([[a], [b, c]], [a, b, c])).",
            {("grid", "[-row|-grid]"), ("grid", "[]"), ("row", "[-item|-row]"), ("row", "[]")},
        ),
        (":- modeh(1, t(+l)). :- modeb(1, (+l) = ([-x|-l])). pos(t([a])).", set()),
        (":- target(t/1). :- set(constructors, false). pos(t([a])).", set()),
        (":- target(t/1). pos(t(a)). p(a, f(b)).", set()),
    ],
)
def test_constructors(load, text, expected):
    assert constructors(load(text)) == expected


def test_a_very_long_list_is_no_obstacle(load):
    items = ",".join("a" * 20_000)
    problem = load(f":- target(t/1). pos(t([{items}])). neg(t([])). l([]). l([_|T]) :- l(T).")
    assert ("list", "[-item|-list]") in constructors(problem)


@pytest.mark.parametrize(
    ("declarations", "expected"),
    [
        (":- modeb(*, e(+n, -n)).", ["e(+n, -n)"]),
        (":- modeb(*, e(+n, -n)). :- modeb(1, t(+n)).", ["e(+n, -n)", "t(+n)"]),
        (":- mode(*, e(+n, -n)). :- mode(1, t(+n)).", ["e(+n, -n)", "t(+n)"]),
        (":- modeb(1, not(e(+n, +n))).", ["not(e(+n, +n))"]),
        (":- modeb(1, hue(+n, red)).", ["hue(+n, red)"]),
        (
            ":- modeb(1, (+n) = (#n)). :- modeb(*, member(-n, +l)).",
            ["(+n) = (#n)", "member(-n, +l)"],
        ),
        (
            ":- modeb(*, e(+n, -n)). :- modeb(*, hue(+n, #h)). :- determination(t/1, e/2).",
            ["e(+n, -n)"],
        ),
        (
            ":- modeb(*, e(+n, -n)). :- determination(t/1, e/2). :- determination(t/1, t/1).",
            ["e(+n, -n)", "t(+n)"],
        ),
        (":- determination(t/1, e/2).", ["e(-n, -n)"]),
    ],
)
def test_declarations_decide_what_a_target_calls(load, body_modes, declarations, expected):
    problem = load(GRAPH + ":- modeh(1, t(+n)). " + declarations)
    assert problem.bias.declared
    assert body_modes(problem) == expected


def test_declared_types_name_the_inferred_ones(load):
    assert types(load(GRAPH + ":- modeh(1, t(+node))."))["e"] == ["node", "node"]


def test_so_do_the_types_inside_a_structured_head(load):
    problem = load(":- modeh(1, t([+first|+rest])). pos(t([a, b])). vowel(a).")
    assert types(problem)["vowel"] == ["first"]
