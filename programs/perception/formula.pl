% f(Image, Image, Number) is some formula of two digits. Neither it nor the digits are given.
:- target(f/3).

nn(digit_net, [Image], Digit, [0..9]) :: digit(Image, Digit).

add(X, Y, Z) :- Z is X + Y.
subtract(X, Y, Z) :- Z is X - Y.
multiply(X, Y, Z) :- Z is X * Y.
