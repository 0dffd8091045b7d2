% less(Image, Image) is to be learned over a classifier that is already trained.
:- target(less/2).

nn(digit_net, [Image], Digit, [0..5]) :: digit(Image, Digit).

next(0, 1). next(1, 2). next(2, 3). next(3, 4). next(4, 5).
