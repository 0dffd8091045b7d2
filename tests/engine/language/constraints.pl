:- use_module(library(clpfd)).

is_a(a, yes) :- !.
is_a(_, no).
branch(X, R) :- ( X = a -> R = yes ; R = no ).
row(a). row(b).
factorial(0, 1).
factorial(N, F) :- N #> 0, M #= N - 1, F #= N * G, factorial(M, G).
size([], 0).
size([_|Xs], N) :- N #= M + 1, size(Xs, M).

expect(dif(a, a), false).
expect((dif(X, a), member(X, [a, b])), X = [b]).
expect((dif(X, a), row(X)), X = [b]).
expect((dif(X, Y), X = Y), false).
expect((dif(X, Y), X = Z, Y = Z), false).
expect((dif(f(X, Y), f(1, 2)), X = 1, member(Y, [2, 3])), Y = [3]).
expect((dif(X, a), is_a(X, R)), R = [no]).
expect((dif(X, a), branch(X, R)), R = [no]).
expect((dif(X, a), X \= a), true).
expect(((dif(X, a), fail ; true), X = a), true).
expect((dif(X, 2), between(1, 3, X)), X = [1, 3]).
expect(X #= 2 + 3 * 4, X = [14]).
expect(7 #= 2 * X + 1, X = [3]).
expect(8 #= 2 * _ + 1, false).
expect(10 - X #= 3, X = [7]).
expect((X #> 3, member(X, [3, 4])), X = [4]).
expect((X #> 3, X #< 5), X = [4]).
expect((X #> 3, X #< 3), false).
expect((X #= Y + 1, Y = 2), X = [3]).
expect((X in 1..4, X #\= 2, label([X])), X = [1, 3, 4]).
expect(([X, Y] ins 1..2, all_different([X, Y]), label([X, Y])), X-Y = [1-2, 2-1]).
expect(factorial(5, F), F = [120]).
expect((length(L, 2000), size(L, N)), N = [2000]).
expect(_ #= a, error(domain_error(clpfd_expression, a))).
