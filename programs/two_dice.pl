% A network learns to read a die from the totals of throws of two. Run two_dice.py.
nn(die_net, [Picture], Pips, [1..6]) :: die(Picture, Pips).

total(A, B, Total) :- die(A, X), die(B, Y), Total is X + Y.
