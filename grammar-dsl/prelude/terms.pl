% Checking, searching and mapping terms, and the errors that a check throws.

permission_error(Action, Kind, Culprit) :- throw(error(permission_error(Action, Kind, Culprit), _)).
representation_error(Limit) :- throw(error(representation_error(Limit), _)).
resource_error(Resource) :- throw(error(resource_error(Resource), _)).
uninstantiation_error(Culprit) :- throw(error(uninstantiation_error(Culprit), _)).

must_be(Type, X) :- ( is_of_type(Type, X) -> true ; '$refuse'(Type, X) ).

'$refuse'(var, X) :- !, uninstantiation_error(X).
'$refuse'(_, X) :- var(X), !, instantiation_error(X).
'$refuse'(ground, X) :- !, instantiation_error(X).
'$refuse'(Type, X) :- '$item_type'(Type, _), '$skip_list'(X, _, End), var(End), !, instantiation_error(X).
'$refuse'(Type, X) :- '$item_type'(Type, Item), is_list(X), member(Y, X), must_be(Item, Y), fail.
'$refuse'(list(_), X) :- !, type_error(list, X).
'$refuse'(Type, X) :- memberchk(Type, [nonneg, positive_integer, negative_integer]), must_be(integer, X), fail.
'$refuse'(boolean, X) :- !, type_error(bool, X).
'$refuse'(Type, X) :- type_error(Type, X).

'$item_type'(list, any).
'$item_type'(list(Type), Type).
'$item_type'(chars, char).
'$item_type'(codes, code).

is_of_type(Type, X) :-
    (   var(Type) -> instantiation_error(Type)
    ;   '$item_type'(Type, Item) -> is_list(X), maplist('$is_of_type'(Item), X)
    ;   '$type_test'(Type, X, Test) -> call(Test)
    ;   call(Type, X)
    ).
'$is_of_type'(Type, X) :- is_of_type(Type, X).

% Any other type is the name of its test, such as `atom`.
'$type_test'(any, _, true).
'$type_test'(nonneg, X, ( integer(X), X >= 0 )).
'$type_test'(positive_integer, X, ( integer(X), X > 0 )).
'$type_test'(negative_integer, X, ( integer(X), X < 0 )).
'$type_test'(boolean, X, ( X == true ; X == false )).
'$type_test'(bool, X, ( X == true ; X == false )).
'$type_test'(constant, X, atomic(X)).
'$type_test'(symbol, X, atom(X)).
'$type_test'(char, X, ( atom(X), atom_length(X, 1) )).
'$type_test'(code, X, ( integer(X), X >= 0, X =< 0x10ffff )).
'$type_test'(pair, X, ( nonvar(X), X = _-_ )).
'$type_test'(proper_list, X, '$is_of_type'(list, X)).
'$type_test'(list_or_partial_list, X, ( '$skip_list'(X, _, End), ( var(End) ; End == [] ) )).
'$type_test'(text, X, ( atom(X) ; system:string(X) ; '$is_of_type'(chars, X) ; '$is_of_type'(codes, X) )).
'$type_test'(oneof(Values), X, ( nonvar(X), \+ \+ system:memberchk(X, Values) )).
'$type_test'(between(Low, High), X, ( Test, X >= Low, X =< High )) :-
    ( integer(Low), integer(High) -> Test = integer(X) ; Test = number(X) ).

% Scryer Prolog's tests, which throw an error rather than fail where it is too early to tell.

atom_si(X) :- must_be(nonvar, X), atom(X).
atomic_si(X) :- must_be(nonvar, X), atomic(X).
integer_si(X) :- must_be(nonvar, X), integer(X).
list_si(X) :- '$skip_list'(X, _, End), must_be(nonvar, End), End == [].
chars_si(X) :- list_si(X), maplist(must_be(nonvar), X), is_of_type(chars, X).

% Unification never builds a cycle.
acyclic_term(_).
cyclic_term(_) :- fail.
rational(X) :- integer(X).

variant(A, B) :- A =@= B.
subsumes_chk(General, Specific) :- subsumes_term(General, Specific).
subsumes(General, Specific) :- subsumes_term(General, Specific), General = Specific.
duplicate_term(Term, Copy) :- copy_term(Term, Copy).
term_variables(Term, Variables, Tail) :- term_variables(Term, Found), append(Found, Tail, Variables).
nonground(Term, Variable) :- term_variables(Term, [Variable|_]).
functor(Term, Name, Arity, Type) :-
    functor(Term, Name, Arity), ( compound(Term) -> Type = compound ; atom(Term) -> Type = atom ; Type = atomic ).

numbervars(Term, Start, End, Options) :-
    ( option(singletons(true), Options) -> '$name_singletons'(Term) ; true ), numbervars(Term, Start, End).

varnumbers(Numbered, Term) :- empty_assoc(None), '$unnumber'(Numbered, Term, None, _).
'$unnumber'(Numbered, Term, Known0, Known) :-
    (   \+ compound(Numbered) -> Term = Numbered, Known = Known0
    ;   Numbered = '$VAR'(N), integer(N)
    ->  ( get_assoc(N, Known0, Term) -> Known = Known0 ; put_assoc(N, Known0, Term, Known) )
    ;   Numbered =.. [Name|As], foldl('$unnumber', As, Bs, Known0, Known), Term =.. [Name|Bs]
    ).

sub_term(Term, Term).
sub_term(Part, Term) :- compound(Term), arg(_, Term, Argument), sub_term(Part, Argument).
sub_var(Part, Term) :- sub_term(Each, Term), Each == Part, !.
contains_term(Part, Term) :- sub_term(Part, Term), !.
contains_var(Part, Term) :- sub_var(Part, Term).
free_of_term(Part, Term) :- \+ sub_term(Part, Term).
free_of_var(Part, Term) :- \+ sub_var(Part, Term).
occurrences_of_term(Part, Term, Count) :- findall(x, ( system:sub_term(Part, Term) ), All), length(All, Count).
occurrences_of_var(Part, Term, Count) :-
    findall(x, ( system:sub_term(Each, Term), Each == Part ), All), length(All, Count).

mapargs(Goal, Term, Mapped) :-
    ( compound(Term) -> functor(Term, Name, Arity), functor(Mapped, Name, Arity) ; functor(Mapped, Name, Arity), functor(Term, Name, Arity) ),
    Term =.. [_|As], Mapped =.. [_|Bs], maplist(Goal, As, Bs).

mapsubterms(Goal, Term, Mapped) :- '$map_subterms'(Goal, Term, Mapped).
'$map_subterms'(Goal, Term, Mapped) :-
    (   call(Goal, Term, Mapped) -> true
    ;   compound(Term) -> mapargs('$map_subterms'(Goal), Term, Mapped)
    ;   Mapped = Term
    ).

% Conjunctions and disjunctions as lists.

comma_list(Conjunction, List) :- '$chain'(',', Conjunction, List).
semicolon_list(Disjunction, List) :- '$chain'(;, Disjunction, List).

'$chain'(Name, Chain, List) :- var(Chain), nonvar(List), !, '$join'(List, Name, Chain).
'$chain'(Name, Chain, List) :- '$links'(Name, Chain, List, []).
'$join'([Last], _, Last) :- !.
'$join'([X|Xs], Name, Chain) :- Chain =.. [Name, X, Rest], '$join'(Xs, Name, Rest).
'$links'(Name, Chain, List, Rest) :-
    (   compound(Chain), Chain =.. [Name, A, B] -> '$links'(Name, A, List, Middle), '$links'(Name, B, Middle, Rest)
    ;   List = [Chain|Rest]
    ).

% Integers.

divmod(Dividend, Divisor, Quotient, Remainder) :-
    Quotient is Dividend div Divisor, Remainder is Dividend mod Divisor.
