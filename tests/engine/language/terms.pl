expect(msort([f(a), b, "s", 2, 1.0, 1, g(a, b), [x], 0.5], L), L = [[0.5, 1.0, 1, 2, "s", b, f(a), [x], g(a, b)]]).
expect(sort([c, a, b, a], L), L = [[a, b, c]]).
expect(sort(0, @>=, [1, 3, 2, 3], L), L = [[3, 3, 2, 1]]).
expect(sort(1, @>, [f(1, a), f(2, b), f(1, c)], L), L = [[f(2, b), f(1, a)]]).
expect(keysort([b-1, a-2, b-0], L), L = [[a-2, b-1, b-0]]).
expect(keysort([a|_], _), error(instantiation_error)).
expect(compare(O, f(b), g(a)), O = [<]).
expect(compare(O, 1, 1.0), O = [>]).
expect((X @< 1, X == X), true).
expect(functor(T, f, 2), T = [f(_, _)]).
expect(functor([a], N, A), N/A = ['[|]'/2]).
expect(arg(N, f(a, b), X), N-X = [1-a, 2-b]).
expect(T =.. [f, 1], T = [f(1)]).
expect(copy_term(f(X, X, _), T), T = [f(A, A, _)]).
expect(term_variables(f(X, g(Y, X)), [X, Y]), true).
expect(f(_, _) =@= f(X, X), false).
expect(subsumes_term(f(_), f(a)), true).
expect(subsumes_term(f(X, X), f(_, _)), false).
expect(subsumes_term(f(a), f(_)), false).
expect(subsumes_term(f(_, _), f(X, X)), true).
expect(subsumes_term(X, f(X)), false).
expect(unify_with_occurs_check(X, f(X)), false).
expect((T = f(_, _), numbervars(T, 0, E)), T-E = [f('$VAR'(0), '$VAR'(1))-2]).
expect(compound_name_arity(T, f, 1), T = [f(_)]).
expect(atom([]), false).
expect(is_list([a|_]), false).
expect(length(L, 2), L = [[_, _]]).
expect(limit(2, length([a|_], N)), N = [1, 2]).
expect(length(_, -1), error(domain_error(not_less_than_zero, -1))).
expect(length([a|b], _), error(type_error(list, [a|b]))).
expect((X = f(X), Y = f(Y), X = Y, X == Y, compare(=, X, Y), ground(X), cyclic_term(X)), true).
expect((X = [a|X], is_list(X)), false).
expect(must_be(positive_integer, 0), error(type_error(positive_integer, 0))).
expect(must_be(list, [a|_]), error(instantiation_error)).
expect(must_be(list(atom), [a, 1]), error(type_error(atom, 1))).
