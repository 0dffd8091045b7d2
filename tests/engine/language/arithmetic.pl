add(X, Y, Z) :- Z is X + Y.
less(X, Y) :- X < Y.

expect(X is 2 ** 100, X = [1267650600228229401496703205376]).
expect(X is 7 / 2, X = [3.5]).
expect(X is 6 / 2, X = [3]).
expect(X is -7 // 2, X = [-3]).
expect(X is -7 div 2, X = [-4]).
expect(X is -7 mod 2, X = [1]).
expect(X is -7 rem 2, X = [-1]).
expect(X is 2 ** -1, X = [0.5]).
expect(X is max(1, 1.0), X = [1.0]).
expect(X is round(-2.5), X = [-3]).
expect(X is integer(2.5), X = [3]).
expect(X is truncate(1.0e20), X = [100000000000000000000]).
expect(X is max(1, 2.0) + min(1, 2.0), X = [3.0]).
expect(X is sign(-2.5) + abs(-1), X = [0.0]).
expect(X is (5 /\ 3) \/ (1 << 4) xor 2, X = [19]).
expect(X is gcd(12, 18) + msb(9), X = [9]).
expect(X is "a" + [0'b], X = [195]).
expect(X is cos(pi), X = [-1.0]).
expect((X is random(10), integer(X), X >= 0, X < 10), true).
expect((X is random_float, X > 0, X < 1), true).
expect(_ is 1 / 0, error(evaluation_error(zero_divisor))).
expect(_ is 1 mod 0, error(evaluation_error(zero_divisor))).
expect(_ is sqrt(-1), error(evaluation_error(undefined))).
expect(_ is 1.0e308 * 10, error(evaluation_error(float_overflow))).
expect(_ is foo + 1, error(type_error(evaluable, foo/0))).
expect(_ is 1.5 mod 2, error(type_error(integer, 1.5))).
expect(_ is _ + 1, error(instantiation_error)).
expect(add(1, 2.5, X), X = [3.5]).
expect(add(1 + 1, 2, X), X = [4]).
expect(add(1, 2, 3.0), false).
expect(add(1.0e308, 1.0e308, _), error(evaluation_error(float_overflow))).
expect(less(_, 1), error(instantiation_error)).
expect(less(1, 1.5), true).
expect(1 =:= 1.0, true).
expect(1 = 1.0, false).
expect(0.0 == -0.0, false).
expect(succ(X, 4), X = [3]).
expect(succ(_, 0), false).
expect(succ(a, _), error(type_error(integer, a))).
expect(plus(1, X, 4), X = [3]).
expect(between(1, 3, X), X = [1, 2, 3]).
expect(limit(2, between(5, inf, X)), X = [5, 6]).
expect(between(1, 3, a), error(type_error(integer, a))).
