% Finite domains, on top of the integer constraints.

in(X, '..'(Low, High)) :-
    ( Low == inf -> true ; '#>='(X, Low) ),
    ( High == sup -> true ; '#=<'(X, High) ).

ins([], _).
ins([X|Xs], Domain) :- in(X, Domain), ins(Xs, Domain).

all_different([]).
all_different([X|Xs]) :- maplist('#\\='(X), Xs), all_different(Xs).

all_distinct(Xs) :- all_different(Xs).

indomain(X) :- ( integer(X) -> true ; '$finite_bounds'(X, Low, High), between(Low, High, X) ).

label([]).
label([X|Xs]) :- indomain(X), label(Xs).
