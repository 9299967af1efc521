:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).
:- use_module(library(prolog_code)).
:- dynamic fact/1, edge/2.
:- table path/2.

path(X, Y) :- edge(X, Y).
age(ann, 31). age(bo, 25). age(cy, 31). age(di, 19).
add(X, Y, Z) :- Z is X + Y.
double(X, Y) :- integer(X), Y is 2 * X.
sign(X, Order) :- compare(Order, X, 0).
tree(Tree) :- list_to_assoc([a-1, b-2, c-3, d-4, e-5, f-6, g-7], Tree).
word(W) --> [W].

?- foreach(member(_X, [1, 2]), member(_X, L)), !.
?- foreach(member(_X, [1, 2]), _X > 1).
?- distinct(A, age(N, A)).
?- distinct(member(X, [a, b, a, f(_), f(_)])).
?- order_by([desc(A), asc(N)], age(N, A)).
?- group_by(A, _N, age(_N, A), L).
?- aggregate_all(count, _A, age(_, _A), N), aggregate_all(r(count, sum(_B), max(_B)), age(_, _B), R).
?- aggregate(count, _A, _N^age(_N, _A), N).
?- setup_call_cleanup(write(a), write(b), write(c)), write(d), nl.
?- ( call_cleanup(fail, write(c)) ; nl ).
?- catch(call_cleanup(throw(up), write(c)), E, nl).
?- call_cleanup(member(X, [1, 2]), write(c)), write(X), nl.
?- proper_length([a, b], N), \+ proper_length([a|_], _), selectchk(b, [a, b, b], x, L).
?- max_member(@=<, A, [b, c, a]), min_member(@=<, B, [b, c, a]), scanl(add, [1, 2, 3], 0, L).
?- partition(sign, [1, 0, -2, 3], A, B, C), sublist(integer, [a, 1], L).
?- is_ordset([a, b]), \+ is_ordset([b, a]), ord_selectchk(b, [a, b, c], A), ord_symdiff([a, b], [b, c], B).
?- ord_intersection([[a, b], [b, c]], A), ord_intersection([a, b], [b, c], B, C), ord_union([a], [a, b], D, E).
?- tree(_T), member(K, [a, d, g, z]), del_assoc(K, _T, V, _U), assoc_to_list(_U, L).
?- tree(_T), min_assoc(_T, A, B), max_assoc(_T, C, D), map_assoc(double, _T, _U), assoc_to_values(_U, L).
?- tree(_T), del_min_assoc(_T, K, V, _U), get_assoc(c, _U, Old, _W, new), assoc_to_list(_W, L), is_assoc(_W).
?- rb_new(_T), rb_insert(_T, b, 1, _U), rb_insert(_U, a, 2, _V), \+ rb_insert_new(_V, a, 3, _), rb_in(K, V, _V), rb_size(_V, N).
?- option(a(X), [b(1), a(2)]), option(c(Y), [b(1)], no), option(d(Z), [d = 4]), \+ option(a(1), [a(2), a(1)]).
?- select_option(a(X), [b(1), a(2)], R), merge_options([b(1), a(2)], [a(3), c(4)], M).
?- member(T-X, [nonneg-0, nonneg- -1, chars-[a], codes-[a], oneof([a])-a, between(1, 3)-4, text-"a", list(atom)-[1], pair-(a-b)]), is_of_type(T, X).
?- must_be(oneof([a, b]), c).
?- must_be(list(integer), [1, a]).
?- must_be(list, [a|_]).
?- must_be(var, a).
?- must_be(between(1, 3), 4).
?- must_be(positive_integer, 0).
?- subsumes(f(X), f(a)), term_variables(f(A, B), L, []), variant(f(A), f(B)), nonground(f(1, A), C).
?- sub_term(X, f(a, g(b))).
?- occurrences_of_term(a, f(a, g(a), b), N), free_of_var(_, f(_)), contains_term(g(_), f(g(1))).
?- mapargs(double, f(1, 2), A), mapsubterms(double, f(1, g(2, x)), B), varnumbers(f('$VAR'(1), '$VAR'(0), '$VAR'(1)), C).
?- comma_list((a, b, c), L), comma_list(C, [a, b]), semicolon_list((a ; b), M), divmod(-7, 2, Q, R).
?- current_prolog_flag(bounded, B), create_prolog_flag(mine, 1, []), set_prolog_flag(mine, 2), current_prolog_flag(mine, V).
?- statistics(runtime, [_T, _]), integer(_T), statistics(cputime, _C), float(_C), get_time(_N), _N > 1.0e9, _ is cputime.
?- set_flag(k, 3), get_flag(k, V), gensym(x, _), reset_gensym(x), gensym(x, G).
?- recordz(k, one), recorda(k, zero), recordz(f(1), other), recorded(k, X).
?- once(recorded(k, zero, _R)), instance(_R, I), erase(_R), recorded(k, X), recorded(f(_), Y).
?- assertz(fact(1)), assertz(fact(2), _R), asserta(fact(0), _S), clause(H, B, _S), erase(_R), fact(X).
?- assertz(edge(a, b)), findall(_Y, path(a, _Y), A), retract(edge(a, b)), abolish_all_tables, findall(_Y, path(a, _Y), B).
?- debug(off, 'never ~w', [1]), print_message(silent, x), \+ debugging(off), otherwise.
?- atomic_concat(a, 1, A), atomics_to_string([a, "b", 1], B), atomics_to_string([a, b], ', ', C), string_to_list(D, `ab`).
?- string_lines("a\nb\n", L), string_lines(S, ["a", "b"]), sub_atom_icasechk('aBc', B, bc).
?- tokenize_atom('The owl, 2.5 times -3: o''clock 3rd', L).
?- is_digit(0'1), is_lower(0'a), \+ is_upper(0'a), to_lower(0'A, L), to_upper(0'a, U).
?- term_string(T, "f(X, Y, X)", [variable_names(V)]), read_from_chars(`g(a)`, G), write_to_chars(f('A'), C).
?- display(1 + 'A'), put(0'a), put_code(0'b), tab(user_output, 2), writef('%w and %w\\n', [a, 'B']), ansi_format([bold], '~w~n', [c]).
?- B is popcount(255), D is asinh(0.0).
?- phrase(foreach(member(_X, [a, b]), word(_X), [',']), L).
