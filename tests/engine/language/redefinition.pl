% A user's definition wins, and the library goes on using its own.

member(mine, _).
append(_, _, mine).
succ(zero, one).
plus(a, b, c).
is_list(mine).

caller(X) :- succ(zero, X).

expect(member(X, [1]), X = [mine]).
expect(caller(X), X = [one]).
expect(plus(a, b, X), X = [c]).
expect(is_list([]), false).
expect(append([[1], [2]], L), L = [[1, 2]]).
expect(bagof(X, lists:member(X-Y, [1-a, 2-b]), L), Y-L = [a-[1], b-[2]]).
