% T9: two players hold two cards each, seen as pictures, and share one that is seldom seen.
nn(rank_net, [Picture], Rank, [jack, queen, king, ace]) :: rank(Picture, Rank).

t(_) :: deck(jack); t(_) :: deck(queen); t(_) :: deck(king); t(_) :: deck(ace).

game([A, B, C, D], Seen, Outcome) :-
    ( Seen == unseen -> deck(Shared) ; Shared = Seen ),
    holds(A, B, Shared, Mine),
    holds(C, D, Shared, Theirs),
    compare(Order, Mine, Theirs),
    outcome(Order, Outcome).

holds(A, B, Shared, Strength) :- rank(A, X), rank(B, Y), strength([X, Y, Shared], Strength).

outcome(>, win).
outcome(=, draw).
outcome(<, loss).

% Kind-Height, which the standard order of terms ranks.
strength(Ranks, Strength) :-
    findall(Height, ( member(Rank, Ranks), nth1(Height, [jack, queen, king, ace], Rank) ), Heights),
    msort(Heights, [Low, Middle, High]),
    (   Low < Middle, Middle < High, High - Low =:= 2 -> Strength = 3-High  % a straight
    ;   Low == High -> Strength = 2-High                                    % three of a kind
    ;   ( Low == Middle ; Middle == High ) -> Strength = 1-Middle           % a pair
    ;   Strength = 0-High
    ).
