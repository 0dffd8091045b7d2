% Checks the `expect(Goal, Outcome)` facts of a file in language/. Runs in both Prologs.
%
%   true, false       the goal succeeds, or fails
%   X = Answers       these are the values of X, in order
%   error(Formal)     it raises this ISO error
%   thrown(Ball)      it throws this
%   output(Text)      it succeeds and writes this

unexpected(Goal, Outcome) :-
    expect(Goal, Expected),
    catch(outcome(Expected, Goal, Outcome), Ball, caught(Ball, Outcome)),
    \+ agrees(Expected, Outcome).

outcome(Template = _, Goal, answers(Answers)) :- !, findall(Template, Goal, Answers).
outcome(output(_), Goal, Outcome) :- !,
    ( with_output_to(string(Text), \+ \+ Goal) -> Outcome = output(Text) ; Outcome = false ).
outcome(_, Goal, Outcome) :- ( \+ Goal -> Outcome = false ; Outcome = true ).

caught(error(Formal, _), error(Formal)) :- !.
caught(Ball, thrown(Ball)).

agrees(_ = Expected, Outcome) :- !, Outcome = answers(Answers), Expected =@= Answers.
agrees(Expected, Outcome) :- subsumes_term(Expected, Outcome).

report :- forall(unexpected(Goal, Outcome), format("~q gave ~q~n", [Goal, Outcome])).
