% Format version 1, as it was first written. Never change this file: it must stay readable.
weighted_program(version(1)).

:- table reach/2.
reach(A, B) :- link(A, B).
reach(A, B) :- reach(A, C), link(C, B).
good(A) :- reach(A, A).

weighted_rule(-1.0, good(_), true).
weighted_rule(2.0, good(A), reach(A, A)).
weighted_rule(0.5*B, good(A), size(A, B)).
weighted_rule(-1.5*log(1+B), good(A), distinct_proofs((link(A, C), \+ size(C, _)), B)).
weighted_rule(3, good(A), (link(A, d) ; link(d, A))).
weighted_rule(1/B, good(A), size(A, B)).

weighted_score(Atom, Score) :-
    findall(Odds,
            ( weighted_rule(Weight, Atom, Body),
              catch((once(Body), Odds is Weight), error(_, _), fail)
            ),
            All),
    sum_list(All, Sum),
    Score is 1 / (1 + exp(min(700, -Sum))).

distinct_proofs(Goal, Count) :-
    findall(Goal, (Goal, numbervars(Goal, 0, _)), Proofs),
    sort(Proofs, Distinct),
    length(Distinct, Count).
