% SWI-Prolog's reading of texts and files, as JSON in which no Prolog syntax is left to trust.

texts(File) :- each_line(File, text_reading).
files(File) :- each_line(File, file_reading).

each_line(File, Reading) :-
    read_file_to_terms(File, Lines, []),
    forall(member(Codes, Lines), (string_codes(Text, Codes), answer(Reading, Text))).

answer(Reading, Text) :-
    (   catch(call(Reading, Text, Json), error(syntax_error(_), _), fail)
    ->  write(Json)
    ;   write(null)
    ),
    nl.

text_reading(Text, [Flat, Codes]) :-
    string_concat(Text, "\n.", Clause),
    open_string(Clause, In),
    read_term(In, Term, []),
    at_end_of_stream(In),
    flat(Term, Flat),
    format(codes(Codes), "~q", [Term]).

file_reading(File, Flats) :-
    in_temporary_module(Module, true,
        setup_call_cleanup(open(File, read, In, [encoding(utf8)]), rest(In, Module, Flats), close(In))).

rest(In, Module, Flats) :-
    read_term(In, Term, [module(Module)]),
    (   Term == end_of_file
    ->  Flats = []
    ;   (subsumes_term((:- op(_, _, _)), Term) -> Term = (:- op(P, T, N)), op(P, T, Module:N) ; true),
        flat(Term, Flat),
        Flats = [Flat|More],
        rest(In, Module, More)
    ).

% The subterms, parents first, each a list of integers that starts with its kind.
flat(Term, Flat) :- term_variables(Term, Vars), phrase(flat(Term, Vars), Flat).

flat(T, Vars) --> { var(T), nth0(N, Vars, V), V == T }, !, [[0, N]].
flat(T, _) --> { integer(T) }, !, [[1, T]].
flat(T, _) --> { float(T), format(codes(Cs), "~17e", [T]) }, !, [[2|Cs]].
flat(T, _) --> { string(T), string_codes(T, Cs) }, !, [[3|Cs]].
flat(T, _) --> { atomic(T), name_codes(T, Cs) }, !, [[4|Cs]].
flat(T, Vars) -->
    { compound_name_arguments(T, Name, Args), length(Args, N), name_codes(Name, Cs) },
    [[5, N|Cs]],
    flats(Args, Vars).

flats([], _) --> [].
flats([T|Ts], Vars) --> flat(T, Vars), flats(Ts, Vars).

name_codes(Name, Codes) :- format(codes(Codes), "~w", [Name]).
