% An interpreter that records proofs, as lists of proof(Goal, Kind, Proofs). It runs in an engine
% that proofs.py has prepared, which defines '$body', '$goal_kind', '$pack' and '$first_proof'.

'$prove'(Goal, Proofs) :- '$prove_call'(Goal, Proofs, []).

'$prove_call'(Goal, Proofs, Tail) :-
    '$body'(Goal, Body),
    '$choice_height'(Barrier),
    '$prove'(Body, Barrier, Proofs, Tail).

'$prove'(true, _, Tail, Tail) :- !.
'$prove'(!, Barrier, Tail, Tail) :- !, '$cut'(Barrier).
'$prove'((A, B), Barrier, Proofs, Tail) :- !,
    '$prove'(A, Barrier, Proofs, Rest),
    '$prove'(B, Barrier, Rest, Tail).
'$prove'((If -> Then ; Else), Barrier, Proofs, Tail) :- !,
    (   '$prove_call'(If, Proofs, Rest)
    ->  '$prove'(Then, Barrier, Rest, Tail)
    ;   '$prove_else'(If, Else, Barrier, Proofs, Tail)
    ).
'$prove'((If *-> Then ; Else), Barrier, Proofs, Tail) :- !,
    (   '$prove_call'(If, Proofs, Rest)
    *-> '$prove'(Then, Barrier, Rest, Tail)
    ;   '$prove_else'(If, Else, Barrier, Proofs, Tail)
    ).
'$prove'((A ; B), Barrier, Proofs, Tail) :- !,
    ( '$prove'(A, Barrier, Proofs, Tail) ; '$prove'(B, Barrier, Proofs, Tail) ).
'$prove'((If -> Then), Barrier, Proofs, Tail) :-
    !, '$prove'((If -> Then ; fail), Barrier, Proofs, Tail).
'$prove'((If *-> Then), Barrier, Proofs, Tail) :-
    !, '$prove'((If *-> Then ; fail), Barrier, Proofs, Tail).
'$prove'(Goal, _, Proofs, Tail) :-
    '$goal_kind'(Goal, Kind), '$prove_goal'(Kind, Goal, Proofs, Tail).

'$prove_else'(If, Else, Barrier, [proof(\+ Failed, negation, [])|Proofs], Tail) :-
    copy_term(If, Failed),
    '$prove'(Else, Barrier, Proofs, Tail).

'$prove_goal'(opaque(Kind), Goal, [proof(Goal, Kind, [])|Tail], Tail) :- call(Goal).
'$prove_goal'(negation, Goal, [proof(Asked, negation, [])|Tail], Tail) :-
    call(Goal), copy_term(Goal, Asked).
'$prove_goal'(call(Called), _, Proofs, Tail) :- '$prove_call'(Called, Proofs, Tail).
'$prove_goal'(clauses, Goal, [Proof|Tail], Tail) :- '$prove_clause'(Goal, Proof).
'$prove_goal'(tabled, Goal, [Proof|Tail], Tail) :- '$first_proof'(Goal, Proof).

'$prove_clause'(Goal, proof(Goal, Kind, Proofs)) :-
    '$choice_height'(Barrier),
    clause(Goal, Body),
    ( Body == true -> Kind = fact ; Kind = rule ),
    '$prove'(Body, Barrier, Proofs, []).

% Packed, a proof is a constant, which a table does not copy.
'$packed_proof'(Goal, Packed) :- '$prove_clause'(Goal, Proof), '$pack'(Proof, Packed).
