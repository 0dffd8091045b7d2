% T3: three images, of which the third shows the sum of the others. There is no label at all.
nn(digit_net, [Image], Digit, [0..9]) :: digit(Image, Digit).

addition(A, B, C) :- digit(A, X), digit(B, Y), Z is X + Y, digit(C, Z).
