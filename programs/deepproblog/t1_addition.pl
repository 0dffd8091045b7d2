% T1: two images of digits, labelled only with their sum.
nn(digit_net, [Image], Digit, [0..9]) :: digit(Image, Digit).

addition(A, B, Sum) :- digit(A, X), digit(B, Y), Sum is X + Y.
