expect(atom_length(héllo, N), N = [5]).
expect(atom_chars(X, ['1', '2']), X = ['12']).
expect(atom_codes(12, X), X = [[49, 50]]).
expect(name(X, "12"), X = [12]).
expect(name(X, [0'a]), X = [a]).
expect(number_codes(X, " 0x1F"), X = [31]).
expect(number_chars(_, [a]), error(syntax_error(illegal_number))).
expect(atom_number('1.5e3', X), X = [1500.0]).
expect(atom_number(abc, _), false).
expect(number_string(X, "42"), X = [42]).
expect(atom_string(42, X), X = ["42"]).
expect(atom_concat(X, Y, ab), X+Y = [''+ab, a+b, ab+'']).
expect(atom_concat(X, b, ab), X = [a]).
expect(atom_concat(a, 1, X), X = [a1]).
expect(string_concat(a, "b", X), X = ["ab"]).
expect(sub_atom(banana, B, _, _, ana), B = [1, 3]).
expect(sub_atom(abc, _, 2, _, S), S = [ab, bc]).
expect(sub_atom(abc, _, 1, 0, S), S = [c]).
expect(sub_atom(abc, _, _, 0, bc), true).
expect(sub_string("abc", 1, _, _, S), S = ["", "b", "bc"]).
expect(atomic_list_concat([a, 1, "s"], X), X = [a1s]).
expect(atomic_list_concat([a, b], ', ', X), X = ['a, b']).
expect(atomic_list_concat(L, ',', 'a,,1'), L = [[a, '', '1']]).
expect(atomic_list_concat([a, _], _), error(instantiation_error)).
expect(split_string("a, b,,c ", ",", " ", L), L = [["a", "b", "", "c"]]).
expect(split_string("/a//b/", "/", "", L), L = [["", "a", "", "b", ""]]).
expect(split_string("//a//b//", "/", "/", L), L = [["a", "b"]]).
expect(split_string(" a b ", "", " ", L), L = [["a b"]]).
expect(upcase_atom('a b', X), X = ['A B']).
expect(string_chars(X, [a, b]), X = ["ab"]).
expect(string_code(1, "ab", X), X = [97]).
expect(normalize_space(atom(X), "  a   b "), X = ['a b']).
expect(term_to_atom(f('A', 1 + 2), A), A = ['f(\'A\',1+2)']).
expect(term_to_atom(T, 'p(X, Y, X)'), T = [p(A, _, A)]).
expect(term_string(_, "foo("), error(syntax_error(_))).
expect(char_type(a, alpha), true).
expect(char_type('7', digit(W)), W = [7]).
expect(char_type(X, digit(5)), X = ['5']).
expect(char_type('A', upper(L)), L = [a]).
expect(code_type(0'a, lower(U)), U = [65]).
expect(writeq(['A b', "s", 1 - 2, -(1), {x}]), output("['A b',\"s\",1-2,- 1,{x}]")).
expect(print('A'), output("'A'")).
expect((write('A'), nl, tab(2), put_char(x), writeln(y)), output("A\n  xy\n")).
expect(write_canonical(f(X, _, X, 1 + 2)), output("f(A,_,A,+(1,2))")).
expect(write_term('a b' + 1, [quoted(true), ignore_ops(true)]), output("+('a b',1)")).
expect(format("~w and ~q~n", ['A', 'A']), output("A and 'A'\n")).
expect(format("~a", hello), output("hello")).
expect(format("~2f ~0f ~e ~4g", [3.14159, 2, 1.5, 0.5]), output("3.14 2 1.500000e+00 0.5")).
expect(format("~d ~2d ~D ~8r ~16R", [5, 5, 1234567, 9, 255]), output("5 0.05 1,234,567 11 FF")).
expect(format("~s~c~*c~~~i", [[104, 105], 33, 2, 0'x, skipped]), output("hi!xx~")).
expect(format("~w~t~6|~w", [a, b]), output("a     b")).
expect(format("~t~w~4|~t~w~t~5+|", [a, b]), output("   a  b  |")).
expect(format("~`-t~5|~n~w~3|x", [a]), output("-----\na  x")).
expect(format(atom(A), "~w", [f(x)]), A = ['f(x)']).
expect(format(atom(_), "~w ~w", [a]), error(format(_))).
expect(format(atom(_), "~w", [a, b]), error(format(_))).
expect(catch(with_output_to(atom(_), throw(up)), up, write(b)), output("b")).
