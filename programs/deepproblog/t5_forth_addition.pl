% T5: long addition is given, but not the sum or the carry of one column.
% The order of its two digits is taken not to matter, since short examples lack some columns.
nn(result_net, [X, Y, In], Digit, [0..9]) :: result(X, Y, In, Digit).
nn(carry_net, [X, Y, In], Out, [0, 1]) :: carry(X, Y, In, Out).

add(Xs, Ys, In, [Carry|Digits]) :- columns(Xs, Ys, In, Digits, Carry).

columns([], [], Carry, [], Carry).
columns([X|Xs], [Y|Ys], First, [Digit|Digits], Out) :-
    columns(Xs, Ys, First, Digits, In),
    msort([X, Y], [Low, High]),
    result(Low, High, In, Digit),
    carry(Low, High, In, Out).
