% T6: bubble sort is given, but not when to swap two neighbours.
nn(swap_net, [X, Y]) :: swap(X, Y).

% Each pass settles one item from the end, so a known result rules out wrong passes at once.
bubble_sort(List, Sorted) :- same_length(List, Sorted), reverse(Sorted, Lasts), passes(List, Lasts).

passes([], []).
passes([X|Xs], [Last|Lasts]) :- bubble(Xs, X, Rest, Last), passes(Rest, Lasts).

bubble([], Last, [], Last).
bubble([Y|Ys], X, [Y|Rest], Last) :- swap(X, Y), bubble(Ys, X, Rest, Last).
bubble([Y|Ys], X, [X|Rest], Last) :- \+ swap(X, Y), bubble(Ys, Y, Rest, Last).
