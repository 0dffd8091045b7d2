% T8: two networks look at one picture of two coins, labelled only as same or different.
nn(left_net, [Picture], Side, [heads, tails]) :: left(Picture, Side).
nn(right_net, [Picture], Side, [heads, tails]) :: right(Picture, Side).

% The few examples that give the left coin's side settle which is which.
coins(Picture, Left, same) :- left(Picture, Left), right(Picture, Left).
coins(Picture, Left, different) :- left(Picture, Left), right(Picture, Right), Left \= Right.
