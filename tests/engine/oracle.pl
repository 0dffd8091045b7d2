% Runs a generated goal, and writes what came of it. Runs in both Prologs.

observe(Goal) :-
    catch(findall(Goal, Goal, Found), Ball, formal(Ball, Found)),
    copy_term_nat(Found, Outcome),
    numbervars(Outcome, 0, _),
    write_term(Outcome, [quoted(true), ignore_ops(true)]),
    nl.

formal(error(Formal, _), error(Kind)) :- !, functor(Formal, Kind, _).
formal(Ball, thrown(Ball)).

% For SWI-Prolog: reads Clauses-Goal until the input ends.
serve :-
    repeat,
    read(Request),
    (   Request = Clauses-Goal
    ->  forall(member(Name, [p, q, r]), ( Head =.. [Name, _, _], retractall(Head) )),
        maplist(assertz, Clauses),
        observe(Goal),
        flush_output,
        fail
    ;   !
    ).
