% total(Images, Number) is some function of a list of digits, none of which is labelled.
:- target(total/2).

nn(digit_net, [Image], Digit, [0..9]) :: digit(Image, Digit).

add(X, Y, Z) :- Z is X + Y.
subtract(X, Y, Z) :- Z is X - Y.
multiply(X, Y, Z) :- Z is X * Y.
