greeting --> [hello], who.
who --> [world].
who --> "ab".
digits([D|Ds]) --> [D], { integer(D) }, !, digits(Ds).
digits([]) --> [].
peek(X), [X] --> [X].
choice(X) --> ( [a] -> { X = a } ; \+ [b], [X] ).
either --> [a] | [b].
twice(G) --> call(G), G.

expect(phrase(greeting, L), L = [[hello, world], [hello, 97, 98]]).
expect(phrase(digits(Ds), [1, 2, a], R), Ds-R = [[1, 2]-[a]]).
expect(phrase(peek(X), [a, b], R), X-R = [a-[a, b]]).
expect((member(Y, [a, b, c]), phrase(choice(X), [Y])), X = [a, c]).
expect(phrase((either, [c]), L), L = [[a, c], [b, c]]).
expect(phrase(twice(either), [a, b]), true).
expect(phrase(_, []), error(instantiation_error)).
expect(phrase(either, a), error(type_error(list, a))).
