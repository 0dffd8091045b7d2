t(1). t(2). t(3).

first(X) :- t(X), !.
first(none).
guard(X, small) :- X < 2, !.
guard(X, medium) :- X < 3, !.
guard(_, large).
cut_in_branch(X) :- ( t(X), X > 1, ! ; X = other ).
cut_in_branch(last).
cut_in_condition(X) :- ( t(X), !, X > 1 -> true ; X = else ).
cut_in_condition(last).
cut_in_then(X) :- t(X), ( X > 1 -> ! ; true ).
cut_in_negation(X) :- t(X), \+ ( t(Y), !, Y = X ).
soft(X, Y) :- ( t(X), X > Y *-> true ; X = else ).
undone(X, Y) :- ( X = 1, Y > 5 -> true ; var(X), X = free ).
shared(Y) :- ( X = 1 ; X = 2 ; true ), Y = f(X).
head_undone(a, X) :- X > 5.
head_undone(b, _).
same(X, X).
aliased(f(X), f(X), X).
aliased(g, h, other).
variable_goal(G) :- G.
variable_goal(_).
deep(f(g(h(i(j(k(X, [1,2|Y])))))), X, Y).
kind(1, integer). kind(1.0, float). kind("1", string). kind('1', atom). kind(X, any) :- nonvar(X).
nested(X, N) :-
    ( X > 0 -> ( X > 1 -> ( X > 2 -> ( X > 3 -> ( X > 4 -> ( X > 5 -> ( X > 6 -> ( X > 7 ->
    ( X > 8 -> N = 9 ; N = 8 ) ; N = 7 ) ; N = 6 ) ; N = 5 ) ; N = 4 ) ; N = 3 ) ; N = 2 ) ; N = 1 ) ; N = 0 ).
late_throw(X) :- catch(t(X), _, true), X > 1, throw(outside(X)).
'it''s "odd"\n'('); import os #', '{0}\\').
'odd caller'(X) :- 'it''s "odd"\n'(X, '{0}\\').

expect(first(X), X = [1]).
expect((t(X), guard(X, Y)), Y = [small, medium, large]).
expect(cut_in_branch(X), X = [2]).
expect(cut_in_condition(X), X = [else, last]).
expect(cut_in_then(X), X = [1, 2]).
expect(cut_in_negation(X), X = [2, 3]).
expect(soft(X, 1), X = [2, 3]).
expect(soft(X, 3), X = [else]).
expect(undone(X, 1), X = [free]).
expect(shared(Y), Y = [f(1), f(2), f(_)]).
expect(head_undone(X, 1), X = [b]).
expect(same(f(X, b), f(a, Y)), X-Y = [a-b]).
expect(aliased(A, A, 1), A = [f(1)]).
expect(aliased(A, A, other), A = [f(other)]).
expect(variable_goal(!), x = [x, x]).
expect(deep(T, a, []), T = [f(g(h(i(j(k(a, [1,2]))))))]).
expect(deep(f(g(h(i(j(k(a, [1,2,3])))))), X, Y), X-Y = [a-[3]]).
expect(kind(1, K), K = [integer, any]).
expect(kind(1.0, K), K = [float, any]).
expect(kind("1", K), K = [string, any]).
expect((between(0, 9, X), nested(X, N)), N = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]).
expect('odd caller'(X), X = ['); import os #']).
expect((t(X), call(!)), X = [1, 2, 3]).
expect((t(X) *-> true ; X = none), X = [1, 2, 3]).
expect((t(X), X > 1 -> true), X = [2]).
expect(once(t(X)), X = [1]).
expect(ignore(fail), true).
expect(not(t(4)), true).
expect(forall(t(X), X < 3), false).
expect(call(call, same(a), X), X = [a]).
expect(call(',', t(X), X > 2), X = [3]).
expect(lists:member(X, [a]), X = [a]).
expect(user:t(X), X = [1, 2, 3]).
expect(late_throw(_), thrown(outside(2))).
expect(catch((t(X), X > 1, throw(X)), Ball, true), X-Ball = [_-2]).
expect(catch(catch(throw(a), b, X = inner), a, X = outer), X = [outer]).
expect(catch(findall(X, (t(X), throw(in)), _), in, true), true).
expect(catch(_, error(E, _), true), E = [instantiation_error]).
expect(no_such_thing(1), error(existence_error(procedure, no_such_thing/1))).
expect(call((fail, 1)), error(type_error(callable, _))).
expect(findall(X, t(X), L, [end]), L = [[1, 2, 3, end]]).
expect(bagof(X, member(X-Y, [b-2, a-1, c-2]), L), Y-L = [1-[a], 2-[b, c]]).
expect(setof(X, Y^member(X-Y, [b-2, a-1, b-3]), L), L = [[a, b]]).
expect(setof(Y-L, setof(X, member(X-Y, [b-2, a-1, c-2]), L), S), S = [[1-[a], 2-[b, c]]]).
expect(aggregate_all(count, t(_), N), N = [3]).
expect(aggregate_all(sum(X * 2), t(X), N), N = [12]).
expect(aggregate_all(max(X), fail, X), false).
expect(aggregate_all(max(X + 1), t(X), N), N = [4]).
expect(aggregate_all(count, X, member(X, [a, b, a]), N), N = [2]).
expect(aggregate_all(max(X, Y), member(X-Y, [1-a, 3-b, 3-c]), N), N = [max(3, b)]).
expect(aggregate_all(set(X), member(X, [b, a, b]), N), N = [[a, b]]).
expect(aggregate_all(r(count, sum(X)), t(X), N), N = [r(3, 6)]).
expect(aggregate(count, X^member(X-Y, [a-1, b-1, c-2]), N), Y-N = [1-2, 2-1]).
expect(limit(2, t(X)), X = [1, 2]).
expect(offset(1, t(X)), X = [2, 3]).
expect(call_nth(t(X), 2), X = [2]).
expect(distinct(X, member(X, [a, b, a])), X = [a, b]).
expect(maplist([X, Y]>>(Y is X * X), [1, 2], L), L = [[1, 4]]).
expect(maplist({Z}/[X]>>(X = Z), [a, b]), false).
expect(foldl([X, A, B]>>(B is A + X), [1, 2, 3], 0, S), S = [6]).
expect(call([X]>>same(X), a, Y), Y = [a]).
