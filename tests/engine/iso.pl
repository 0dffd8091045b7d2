% Judges one case of the INRIA suite. Runs in both Prologs.

passes([Goal, Expected]) :-
    catch(with_output_to(string(_), findall(Goal-Expected, Goal, Answers)), Ball, true),
    ( nonvar(Ball) -> is_error(Ball, Expected) ; is_outcome(Expected, Answers) ).

is_error(error(Formal, _), Expected) :- !, \+ Formal \= Expected.
is_error(Ball, Expected) :- \+ Ball \= Expected.

is_outcome(success, [_|_]).
is_outcome(failure, []).
is_outcome(Solutions, Answers) :- is_list(Solutions), same_length(Solutions, Answers), in_order(Answers, 1).

% Each answer holds its own copy of the solutions, in which the variables have their values.
in_order([], _).
in_order([_-Solutions|Answers], N) :-
    nth1(N, Solutions, Solution),
    forall(member('<--'(Found, Stated), Solution), Found =@= Stated),
    Next is N + 1,
    in_order(Answers, Next).

exists(Name/Arity) :- functor(Head, Name, Arity), predicate_property(Head, defined).

verdict(Case) :-
    ( passes(Case) -> Verdict = pass ; Verdict = fail ),
    set_prolog_flag(unknown, error),
    format("~w~n", [Verdict]).
