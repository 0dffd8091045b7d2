% Sorting, with the heads and tails of lists as functions (Payani and Fekri 2019, section 4.2).
%   neurolog learn programs/dnl/sorting.pl --method dnl

:- target(sorted/2).
:- set(variables, 4).

gt(b,a). gt(c,a). gt(c,b).
lte(a,a). lte(a,b). lte(a,c). lte(b,b). lte(b,c). lte(c,c).

pos(sorted([],[])). pos(sorted([a],[a])). pos(sorted([b],[b])). pos(sorted([c],[c])).
pos(sorted([a,b],[a,b])). pos(sorted([a,c],[a,c])). pos(sorted([b,a],[a,b])).
pos(sorted([b,c],[b,c])). pos(sorted([c,a],[a,c])). pos(sorted([c,b],[b,c])).
pos(sorted([a,b,c],[a,b,c])). pos(sorted([a,c,b],[a,b,c])). pos(sorted([b,a,c],[a,b,c])).
pos(sorted([b,c,a],[a,b,c])). pos(sorted([c,a,b],[a,b,c])). pos(sorted([c,b,a],[a,b,c])).

neg(sorted([],[a])). neg(sorted([],[b])). neg(sorted([],[c])). neg(sorted([],[a,b])).
neg(sorted([],[a,c])). neg(sorted([],[b,a])). neg(sorted([],[b,c])). neg(sorted([],[c,a])).
neg(sorted([],[c,b])). neg(sorted([],[a,b,c])). neg(sorted([],[a,c,b])). neg(sorted([],[b,a,c])).
neg(sorted([],[b,c,a])). neg(sorted([],[c,a,b])). neg(sorted([],[c,b,a])). neg(sorted([a],[])).
neg(sorted([a],[b])). neg(sorted([a],[c])). neg(sorted([a],[a,b])). neg(sorted([a],[a,c])).
neg(sorted([a],[b,a])). neg(sorted([a],[b,c])). neg(sorted([a],[c,a])). neg(sorted([a],[c,b])).
neg(sorted([a],[a,b,c])). neg(sorted([a],[a,c,b])). neg(sorted([a],[b,a,c])).
neg(sorted([a],[b,c,a])). neg(sorted([a],[c,a,b])). neg(sorted([a],[c,b,a])). neg(sorted([b],[])).
neg(sorted([b],[a])). neg(sorted([b],[c])). neg(sorted([b],[a,b])). neg(sorted([b],[a,c])).
neg(sorted([b],[b,a])). neg(sorted([b],[b,c])). neg(sorted([b],[c,a])). neg(sorted([b],[c,b])).
neg(sorted([b],[a,b,c])). neg(sorted([b],[a,c,b])). neg(sorted([b],[b,a,c])).
neg(sorted([b],[b,c,a])). neg(sorted([b],[c,a,b])). neg(sorted([b],[c,b,a])). neg(sorted([c],[])).
neg(sorted([c],[a])). neg(sorted([c],[b])). neg(sorted([c],[a,b])). neg(sorted([c],[a,c])).
neg(sorted([c],[b,a])). neg(sorted([c],[b,c])). neg(sorted([c],[c,a])). neg(sorted([c],[c,b])).
neg(sorted([c],[a,b,c])). neg(sorted([c],[a,c,b])). neg(sorted([c],[b,a,c])).
neg(sorted([c],[b,c,a])). neg(sorted([c],[c,a,b])). neg(sorted([c],[c,b,a])).
neg(sorted([a,b],[])). neg(sorted([a,b],[a])). neg(sorted([a,b],[b])). neg(sorted([a,b],[c])).
neg(sorted([a,b],[a,c])). neg(sorted([a,b],[b,a])). neg(sorted([a,b],[b,c])).
neg(sorted([a,b],[c,a])). neg(sorted([a,b],[c,b])). neg(sorted([a,b],[a,b,c])).
neg(sorted([a,b],[a,c,b])). neg(sorted([a,b],[b,a,c])). neg(sorted([a,b],[b,c,a])).
neg(sorted([a,b],[c,a,b])). neg(sorted([a,b],[c,b,a])). neg(sorted([a,c],[])).
neg(sorted([a,c],[a])). neg(sorted([a,c],[b])). neg(sorted([a,c],[c])). neg(sorted([a,c],[a,b])).
neg(sorted([a,c],[b,a])). neg(sorted([a,c],[b,c])). neg(sorted([a,c],[c,a])).
neg(sorted([a,c],[c,b])). neg(sorted([a,c],[a,b,c])). neg(sorted([a,c],[a,c,b])).
neg(sorted([a,c],[b,a,c])). neg(sorted([a,c],[b,c,a])). neg(sorted([a,c],[c,a,b])).
neg(sorted([a,c],[c,b,a])). neg(sorted([b,a],[])). neg(sorted([b,a],[a])). neg(sorted([b,a],[b])).
neg(sorted([b,a],[c])). neg(sorted([b,a],[a,c])). neg(sorted([b,a],[b,a])).
neg(sorted([b,a],[b,c])). neg(sorted([b,a],[c,a])). neg(sorted([b,a],[c,b])).
neg(sorted([b,a],[a,b,c])). neg(sorted([b,a],[a,c,b])). neg(sorted([b,a],[b,a,c])).
neg(sorted([b,a],[b,c,a])). neg(sorted([b,a],[c,a,b])). neg(sorted([b,a],[c,b,a])).
neg(sorted([b,c],[])). neg(sorted([b,c],[a])). neg(sorted([b,c],[b])). neg(sorted([b,c],[c])).
neg(sorted([b,c],[a,b])). neg(sorted([b,c],[a,c])). neg(sorted([b,c],[b,a])).
neg(sorted([b,c],[c,a])). neg(sorted([b,c],[c,b])). neg(sorted([b,c],[a,b,c])).
neg(sorted([b,c],[a,c,b])). neg(sorted([b,c],[b,a,c])). neg(sorted([b,c],[b,c,a])).
neg(sorted([b,c],[c,a,b])). neg(sorted([b,c],[c,b,a])). neg(sorted([c,a],[])).
neg(sorted([c,a],[a])). neg(sorted([c,a],[b])). neg(sorted([c,a],[c])). neg(sorted([c,a],[a,b])).
neg(sorted([c,a],[b,a])). neg(sorted([c,a],[b,c])). neg(sorted([c,a],[c,a])).
neg(sorted([c,a],[c,b])). neg(sorted([c,a],[a,b,c])). neg(sorted([c,a],[a,c,b])).
neg(sorted([c,a],[b,a,c])). neg(sorted([c,a],[b,c,a])). neg(sorted([c,a],[c,a,b])).
neg(sorted([c,a],[c,b,a])). neg(sorted([c,b],[])). neg(sorted([c,b],[a])). neg(sorted([c,b],[b])).
neg(sorted([c,b],[c])). neg(sorted([c,b],[a,b])). neg(sorted([c,b],[a,c])).
neg(sorted([c,b],[b,a])). neg(sorted([c,b],[c,a])). neg(sorted([c,b],[c,b])).
neg(sorted([c,b],[a,b,c])). neg(sorted([c,b],[a,c,b])). neg(sorted([c,b],[b,a,c])).
neg(sorted([c,b],[b,c,a])). neg(sorted([c,b],[c,a,b])). neg(sorted([c,b],[c,b,a])).
neg(sorted([a,b,c],[])). neg(sorted([a,b,c],[a])). neg(sorted([a,b,c],[b])).
neg(sorted([a,b,c],[c])). neg(sorted([a,b,c],[a,b])). neg(sorted([a,b,c],[a,c])).
neg(sorted([a,b,c],[b,a])). neg(sorted([a,b,c],[b,c])). neg(sorted([a,b,c],[c,a])).
neg(sorted([a,b,c],[c,b])). neg(sorted([a,b,c],[a,c,b])). neg(sorted([a,b,c],[b,a,c])).
neg(sorted([a,b,c],[b,c,a])). neg(sorted([a,b,c],[c,a,b])). neg(sorted([a,b,c],[c,b,a])).
neg(sorted([a,c,b],[])). neg(sorted([a,c,b],[a])). neg(sorted([a,c,b],[b])).
neg(sorted([a,c,b],[c])). neg(sorted([a,c,b],[a,b])). neg(sorted([a,c,b],[a,c])).
neg(sorted([a,c,b],[b,a])). neg(sorted([a,c,b],[b,c])). neg(sorted([a,c,b],[c,a])).
neg(sorted([a,c,b],[c,b])). neg(sorted([a,c,b],[a,c,b])). neg(sorted([a,c,b],[b,a,c])).
neg(sorted([a,c,b],[b,c,a])). neg(sorted([a,c,b],[c,a,b])). neg(sorted([a,c,b],[c,b,a])).
neg(sorted([b,a,c],[])). neg(sorted([b,a,c],[a])). neg(sorted([b,a,c],[b])).
neg(sorted([b,a,c],[c])). neg(sorted([b,a,c],[a,b])). neg(sorted([b,a,c],[a,c])).
neg(sorted([b,a,c],[b,a])). neg(sorted([b,a,c],[b,c])). neg(sorted([b,a,c],[c,a])).
neg(sorted([b,a,c],[c,b])). neg(sorted([b,a,c],[a,c,b])). neg(sorted([b,a,c],[b,a,c])).
neg(sorted([b,a,c],[b,c,a])). neg(sorted([b,a,c],[c,a,b])). neg(sorted([b,a,c],[c,b,a])).
neg(sorted([b,c,a],[])). neg(sorted([b,c,a],[a])). neg(sorted([b,c,a],[b])).
neg(sorted([b,c,a],[c])). neg(sorted([b,c,a],[a,b])). neg(sorted([b,c,a],[a,c])).
neg(sorted([b,c,a],[b,a])). neg(sorted([b,c,a],[b,c])). neg(sorted([b,c,a],[c,a])).
neg(sorted([b,c,a],[c,b])). neg(sorted([b,c,a],[a,c,b])). neg(sorted([b,c,a],[b,a,c])).
neg(sorted([b,c,a],[b,c,a])). neg(sorted([b,c,a],[c,a,b])). neg(sorted([b,c,a],[c,b,a])).
neg(sorted([c,a,b],[])). neg(sorted([c,a,b],[a])). neg(sorted([c,a,b],[b])).
neg(sorted([c,a,b],[c])). neg(sorted([c,a,b],[a,b])). neg(sorted([c,a,b],[a,c])).
neg(sorted([c,a,b],[b,a])). neg(sorted([c,a,b],[b,c])). neg(sorted([c,a,b],[c,a])).
neg(sorted([c,a,b],[c,b])). neg(sorted([c,a,b],[a,c,b])). neg(sorted([c,a,b],[b,a,c])).
neg(sorted([c,a,b],[b,c,a])). neg(sorted([c,a,b],[c,a,b])). neg(sorted([c,a,b],[c,b,a])).
neg(sorted([c,b,a],[])). neg(sorted([c,b,a],[a])). neg(sorted([c,b,a],[b])).
neg(sorted([c,b,a],[c])). neg(sorted([c,b,a],[a,b])). neg(sorted([c,b,a],[a,c])).
neg(sorted([c,b,a],[b,a])). neg(sorted([c,b,a],[b,c])). neg(sorted([c,b,a],[c,a])).
neg(sorted([c,b,a],[c,b])). neg(sorted([c,b,a],[a,c,b])). neg(sorted([c,b,a],[b,a,c])).
neg(sorted([c,b,a],[b,c,a])). neg(sorted([c,b,a],[c,a,b])). neg(sorted([c,b,a],[c,b,a])).
