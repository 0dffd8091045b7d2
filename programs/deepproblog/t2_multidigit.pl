% T2: two numbers, each a list of images of its digits, labelled only with their sum.
nn(digit_net, [Image], Digit, [0..9]) :: digit(Image, Digit).

% The paper's way reads each number whole, so it weighs 100^N pairs for N digits.
addition(As, Bs, Sum) :- value(As, 0, X), value(Bs, 0, Y), Sum is X + Y.

value([], Value, Value).
value([Image|Images], Before, Value) :-
    digit(Image, Digit),
    After is 10 * Before + Digit,
    value(Images, After, Value).

% With a carry, the work grows with N. The sum is a list of N + 1 digits.
long_addition(As, Bs, [Carry|Digits]) :- columns(As, Bs, Digits, Out), Carry = Out.

columns([], [], [], 0).
columns([A|As], [B|Bs], [Digit|Digits], Carry) :-
    columns(As, Bs, Digits, In),
    column(A, B, Total),
    Digit is (Total + In) mod 10,
    Carry is (Total + In) // 10.

column(A, B, Total) :- digit(A, X), digit(B, Y), Total is X + Y.
