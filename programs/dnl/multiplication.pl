% Multiplication on 0 to 6 from addition (Payani and Fekri 2019, section 4.1).
%   neurolog learn programs/dnl/multiplication.pl --method dnl

:- target(mul/3).
:- set(variables, 5).
:- set(neurons, 4).
:- set(inference_steps, 8).

zero(0).
inc(0,1). inc(1,2). inc(2,3). inc(3,4). inc(4,5). inc(5,6).
add(0,0,0). add(0,1,1). add(0,2,2). add(0,3,3). add(0,4,4). add(0,5,5). add(0,6,6). add(1,0,1).
add(1,1,2). add(1,2,3). add(1,3,4). add(1,4,5). add(1,5,6). add(2,0,2). add(2,1,3). add(2,2,4).
add(2,3,5). add(2,4,6). add(3,0,3). add(3,1,4). add(3,2,5). add(3,3,6). add(4,0,4). add(4,1,5).
add(4,2,6). add(5,0,5). add(5,1,6). add(6,0,6).

pos(mul(0,0,0)). pos(mul(0,1,0)). pos(mul(0,2,0)). pos(mul(0,3,0)). pos(mul(0,4,0)).
pos(mul(0,5,0)). pos(mul(0,6,0)). pos(mul(1,0,0)). pos(mul(1,1,1)). pos(mul(1,2,2)).
pos(mul(1,3,3)). pos(mul(1,4,4)). pos(mul(1,5,5)). pos(mul(1,6,6)). pos(mul(2,0,0)).
pos(mul(2,1,2)). pos(mul(2,2,4)). pos(mul(2,3,6)). pos(mul(3,0,0)). pos(mul(3,1,3)).
pos(mul(3,2,6)). pos(mul(4,0,0)). pos(mul(4,1,4)). pos(mul(5,0,0)). pos(mul(5,1,5)).
pos(mul(6,0,0)). pos(mul(6,1,6)).

neg(mul(0,0,1)). neg(mul(0,0,2)). neg(mul(0,0,3)). neg(mul(0,0,4)). neg(mul(0,0,5)).
neg(mul(0,0,6)). neg(mul(0,1,1)). neg(mul(0,1,2)). neg(mul(0,1,3)). neg(mul(0,1,4)).
neg(mul(0,1,5)). neg(mul(0,1,6)). neg(mul(0,2,1)). neg(mul(0,2,2)). neg(mul(0,2,3)).
neg(mul(0,2,4)). neg(mul(0,2,5)). neg(mul(0,2,6)). neg(mul(0,3,1)). neg(mul(0,3,2)).
neg(mul(0,3,3)). neg(mul(0,3,4)). neg(mul(0,3,5)). neg(mul(0,3,6)). neg(mul(0,4,1)).
neg(mul(0,4,2)). neg(mul(0,4,3)). neg(mul(0,4,4)). neg(mul(0,4,5)). neg(mul(0,4,6)).
neg(mul(0,5,1)). neg(mul(0,5,2)). neg(mul(0,5,3)). neg(mul(0,5,4)). neg(mul(0,5,5)).
neg(mul(0,5,6)). neg(mul(0,6,1)). neg(mul(0,6,2)). neg(mul(0,6,3)). neg(mul(0,6,4)).
neg(mul(0,6,5)). neg(mul(0,6,6)). neg(mul(1,0,1)). neg(mul(1,0,2)). neg(mul(1,0,3)).
neg(mul(1,0,4)). neg(mul(1,0,5)). neg(mul(1,0,6)). neg(mul(1,1,0)). neg(mul(1,1,2)).
neg(mul(1,1,3)). neg(mul(1,1,4)). neg(mul(1,1,5)). neg(mul(1,1,6)). neg(mul(1,2,0)).
neg(mul(1,2,1)). neg(mul(1,2,3)). neg(mul(1,2,4)). neg(mul(1,2,5)). neg(mul(1,2,6)).
neg(mul(1,3,0)). neg(mul(1,3,1)). neg(mul(1,3,2)). neg(mul(1,3,4)). neg(mul(1,3,5)).
neg(mul(1,3,6)). neg(mul(1,4,0)). neg(mul(1,4,1)). neg(mul(1,4,2)). neg(mul(1,4,3)).
neg(mul(1,4,5)). neg(mul(1,4,6)). neg(mul(1,5,0)). neg(mul(1,5,1)). neg(mul(1,5,2)).
neg(mul(1,5,3)). neg(mul(1,5,4)). neg(mul(1,5,6)). neg(mul(1,6,0)). neg(mul(1,6,1)).
neg(mul(1,6,2)). neg(mul(1,6,3)). neg(mul(1,6,4)). neg(mul(1,6,5)). neg(mul(2,0,1)).
neg(mul(2,0,2)). neg(mul(2,0,3)). neg(mul(2,0,4)). neg(mul(2,0,5)). neg(mul(2,0,6)).
neg(mul(2,1,0)). neg(mul(2,1,1)). neg(mul(2,1,3)). neg(mul(2,1,4)). neg(mul(2,1,5)).
neg(mul(2,1,6)). neg(mul(2,2,0)). neg(mul(2,2,1)). neg(mul(2,2,2)). neg(mul(2,2,3)).
neg(mul(2,2,5)). neg(mul(2,2,6)). neg(mul(2,3,0)). neg(mul(2,3,1)). neg(mul(2,3,2)).
neg(mul(2,3,3)). neg(mul(2,3,4)). neg(mul(2,3,5)). neg(mul(2,4,0)). neg(mul(2,4,1)).
neg(mul(2,4,2)). neg(mul(2,4,3)). neg(mul(2,4,4)). neg(mul(2,4,5)). neg(mul(2,4,6)).
neg(mul(2,5,0)). neg(mul(2,5,1)). neg(mul(2,5,2)). neg(mul(2,5,3)). neg(mul(2,5,4)).
neg(mul(2,5,5)). neg(mul(2,5,6)). neg(mul(2,6,0)). neg(mul(2,6,1)). neg(mul(2,6,2)).
neg(mul(2,6,3)). neg(mul(2,6,4)). neg(mul(2,6,5)). neg(mul(2,6,6)). neg(mul(3,0,1)).
neg(mul(3,0,2)). neg(mul(3,0,3)). neg(mul(3,0,4)). neg(mul(3,0,5)). neg(mul(3,0,6)).
neg(mul(3,1,0)). neg(mul(3,1,1)). neg(mul(3,1,2)). neg(mul(3,1,4)). neg(mul(3,1,5)).
neg(mul(3,1,6)). neg(mul(3,2,0)). neg(mul(3,2,1)). neg(mul(3,2,2)). neg(mul(3,2,3)).
neg(mul(3,2,4)). neg(mul(3,2,5)). neg(mul(3,3,0)). neg(mul(3,3,1)). neg(mul(3,3,2)).
neg(mul(3,3,3)). neg(mul(3,3,4)). neg(mul(3,3,5)). neg(mul(3,3,6)). neg(mul(3,4,0)).
neg(mul(3,4,1)). neg(mul(3,4,2)). neg(mul(3,4,3)). neg(mul(3,4,4)). neg(mul(3,4,5)).
neg(mul(3,4,6)). neg(mul(3,5,0)). neg(mul(3,5,1)). neg(mul(3,5,2)). neg(mul(3,5,3)).
neg(mul(3,5,4)). neg(mul(3,5,5)). neg(mul(3,5,6)). neg(mul(3,6,0)). neg(mul(3,6,1)).
neg(mul(3,6,2)). neg(mul(3,6,3)). neg(mul(3,6,4)). neg(mul(3,6,5)). neg(mul(3,6,6)).
neg(mul(4,0,1)). neg(mul(4,0,2)). neg(mul(4,0,3)). neg(mul(4,0,4)). neg(mul(4,0,5)).
neg(mul(4,0,6)). neg(mul(4,1,0)). neg(mul(4,1,1)). neg(mul(4,1,2)). neg(mul(4,1,3)).
neg(mul(4,1,5)). neg(mul(4,1,6)). neg(mul(4,2,0)). neg(mul(4,2,1)). neg(mul(4,2,2)).
neg(mul(4,2,3)). neg(mul(4,2,4)). neg(mul(4,2,5)). neg(mul(4,2,6)). neg(mul(4,3,0)).
neg(mul(4,3,1)). neg(mul(4,3,2)). neg(mul(4,3,3)). neg(mul(4,3,4)). neg(mul(4,3,5)).
neg(mul(4,3,6)). neg(mul(4,4,0)). neg(mul(4,4,1)). neg(mul(4,4,2)). neg(mul(4,4,3)).
neg(mul(4,4,4)). neg(mul(4,4,5)). neg(mul(4,4,6)). neg(mul(4,5,0)). neg(mul(4,5,1)).
neg(mul(4,5,2)). neg(mul(4,5,3)). neg(mul(4,5,4)). neg(mul(4,5,5)). neg(mul(4,5,6)).
neg(mul(4,6,0)). neg(mul(4,6,1)). neg(mul(4,6,2)). neg(mul(4,6,3)). neg(mul(4,6,4)).
neg(mul(4,6,5)). neg(mul(4,6,6)). neg(mul(5,0,1)). neg(mul(5,0,2)). neg(mul(5,0,3)).
neg(mul(5,0,4)). neg(mul(5,0,5)). neg(mul(5,0,6)). neg(mul(5,1,0)). neg(mul(5,1,1)).
neg(mul(5,1,2)). neg(mul(5,1,3)). neg(mul(5,1,4)). neg(mul(5,1,6)). neg(mul(5,2,0)).
neg(mul(5,2,1)). neg(mul(5,2,2)). neg(mul(5,2,3)). neg(mul(5,2,4)). neg(mul(5,2,5)).
neg(mul(5,2,6)). neg(mul(5,3,0)). neg(mul(5,3,1)). neg(mul(5,3,2)). neg(mul(5,3,3)).
neg(mul(5,3,4)). neg(mul(5,3,5)). neg(mul(5,3,6)). neg(mul(5,4,0)). neg(mul(5,4,1)).
neg(mul(5,4,2)). neg(mul(5,4,3)). neg(mul(5,4,4)). neg(mul(5,4,5)). neg(mul(5,4,6)).
neg(mul(5,5,0)). neg(mul(5,5,1)). neg(mul(5,5,2)). neg(mul(5,5,3)). neg(mul(5,5,4)).
neg(mul(5,5,5)). neg(mul(5,5,6)). neg(mul(5,6,0)). neg(mul(5,6,1)). neg(mul(5,6,2)).
neg(mul(5,6,3)). neg(mul(5,6,4)). neg(mul(5,6,5)). neg(mul(5,6,6)). neg(mul(6,0,1)).
neg(mul(6,0,2)). neg(mul(6,0,3)). neg(mul(6,0,4)). neg(mul(6,0,5)). neg(mul(6,0,6)).
neg(mul(6,1,0)). neg(mul(6,1,1)). neg(mul(6,1,2)). neg(mul(6,1,3)). neg(mul(6,1,4)).
neg(mul(6,1,5)). neg(mul(6,2,0)). neg(mul(6,2,1)). neg(mul(6,2,2)). neg(mul(6,2,3)).
neg(mul(6,2,4)). neg(mul(6,2,5)). neg(mul(6,2,6)). neg(mul(6,3,0)). neg(mul(6,3,1)).
neg(mul(6,3,2)). neg(mul(6,3,3)). neg(mul(6,3,4)). neg(mul(6,3,5)). neg(mul(6,3,6)).
neg(mul(6,4,0)). neg(mul(6,4,1)). neg(mul(6,4,2)). neg(mul(6,4,3)). neg(mul(6,4,4)).
neg(mul(6,4,5)). neg(mul(6,4,6)). neg(mul(6,5,0)). neg(mul(6,5,1)). neg(mul(6,5,2)).
neg(mul(6,5,3)). neg(mul(6,5,4)). neg(mul(6,5,5)). neg(mul(6,5,6)). neg(mul(6,6,0)).
neg(mul(6,6,1)). neg(mul(6,6,2)). neg(mul(6,6,3)). neg(mul(6,6,4)). neg(mul(6,6,5)).
neg(mul(6,6,6)).
