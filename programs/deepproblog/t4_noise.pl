% T4: as T1, but some labels are random, and their share is learned too.
nn(digit_net, [Image], Digit, [0..9]) :: digit(Image, Digit).

t(0.2) :: noisy.

1/19::random_label(0); 1/19::random_label(1); 1/19::random_label(2); 1/19::random_label(3);
1/19::random_label(4); 1/19::random_label(5); 1/19::random_label(6); 1/19::random_label(7);
1/19::random_label(8); 1/19::random_label(9); 1/19::random_label(10); 1/19::random_label(11);
1/19::random_label(12); 1/19::random_label(13); 1/19::random_label(14); 1/19::random_label(15);
1/19::random_label(16); 1/19::random_label(17); 1/19::random_label(18).

addition(A, B, Sum) :- digit(A, X), digit(B, Y), Sum is X + Y.

labelled(_, _, Label) :- noisy, random_label(Label).
labelled(A, B, Label) :- \+ noisy, addition(A, B, Label).
