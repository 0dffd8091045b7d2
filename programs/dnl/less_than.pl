% Less-than from increment (Payani and Fekri 2019, section 2).
%   neurolog learn programs/dnl/less_than.pl --method dnl

:- target(less_than/2).
:- set(variables, 3).

inc(0,1). inc(1,2). inc(2,3). inc(3,4).

pos(less_than(0,1)). pos(less_than(0,2)). pos(less_than(0,3)). pos(less_than(0,4)).
pos(less_than(1,2)). pos(less_than(1,3)). pos(less_than(1,4)). pos(less_than(2,3)).
pos(less_than(2,4)). pos(less_than(3,4)).

neg(less_than(0,0)). neg(less_than(1,0)). neg(less_than(1,1)). neg(less_than(2,0)).
neg(less_than(2,1)). neg(less_than(2,2)). neg(less_than(3,0)). neg(less_than(3,1)).
neg(less_than(3,2)). neg(less_than(3,3)). neg(less_than(4,0)). neg(less_than(4,1)).
neg(less_than(4,2)). neg(less_than(4,3)). neg(less_than(4,4)).
