% The library's control, solutions, terms and database.
% A name that starts with $ is a helper. A goal passed as a term is looked up among the user's
% predicates, so only helpers and predicates that cannot be redefined are passed that way here.

% Control constructs and tests. In a clause they are compiled in place; these serve call/N.
% Those that cannot be written as a head get their names in src/logic/program/library.rs.

'$,'(A, B) :- '$level'(Cut), '$body'(A, Cut), '$body'(B, Cut).
'$;'(A, B) :- '$level'(Cut), '$either'(A, B, Cut).
'$->'(If, Then) :- ( call(If) -> call(Then) ).
'$*->'(If, Then) :- call(If), call(Then).
\+ Goal :- \+ Goal.
'$:'(_, Goal) :- call(Goal).
_^Goal :- call(Goal).
'@'(Goal, _) :- call(Goal).
A \= B :- \+ A = B.
var(X) :- var(X).
nonvar(X) :- nonvar(X).
atom(X) :- atom(X).
number(X) :- number(X).
integer(X) :- integer(X).
float(X) :- float(X).
atomic(X) :- atomic(X).
compound(X) :- compound(X).
callable(X) :- callable(X).

% '$body'(+Goal, +Cut) runs a goal in which a cut goes back to the level Cut. The solver calls any
% other goal itself, and hands a control construct on to '$control'/2.
'$asserted_body'(Goal, Cut) :- '$body'(Goal, Cut).

'$control'((A, B), Cut) :- !, '$body'(A, Cut), '$body'(B, Cut).
'$control'((A ; B), Cut) :- !, '$either'(A, B, Cut).
'$control'('|'(A, B), Cut) :- !, '$either'(A, B, Cut).
'$control'((If -> Then), Cut) :- !, ( call(If) -> '$body'(Then, Cut) ).
'$control'((If *-> Then), Cut) :- !, call(If), '$body'(Then, Cut).
'$control'(!, Cut) :- !, '$cut'(Cut).

'$either'(A, B, Cut) :- var(A), !, ( call(A) ; '$body'(B, Cut) ).
'$either'((If -> Then), Else, Cut) :- !, ( call(If) -> '$body'(Then, Cut) ; '$body'(Else, Cut) ).
'$either'((If *-> Then), Else, Cut) :- !, ( call(If) *-> '$body'(Then, Cut) ; '$body'(Else, Cut) ).
'$either'(A, B, Cut) :- ( '$body'(A, Cut) ; '$body'(B, Cut) ).

not(Goal) :- \+ Goal.
once(Goal) :- call(Goal), !.
ignore(Goal) :- ( call(Goal) -> true ; true ).
forall(Condition, Action) :- \+ ( Condition, \+ Action ).
repeat.
repeat :- repeat.
apply(Goal, Arguments) :- Call =.. [call, Goal|Arguments], call(Call).
assertion(Goal) :- ( \+ Goal -> throw(error(assertion_failed(Goal), _)) ; true ).
time(Goal) :- call(Goal).

% A throw goes back to the newest choice point of '$catch'/4 whose last argument is unbound.
catch(Goal, Catcher, Recovery) :- '$catch'(Goal, Catcher, Recovery, _).

'$catch'(Goal, _, _, Exited) :-
    '$level'(Before), call(Goal), '$level'(After),
    ( After == Before -> ! ; Exited = true ).
'$catch'(_, Catcher, Recovery, _) :- '$caught'(Catcher), call(Recovery).

type_error(Type, Culprit) :- throw(error(type_error(Type, Culprit), _)).
domain_error(Domain, Culprit) :- throw(error(domain_error(Domain, Culprit), _)).
existence_error(Kind, Culprit) :- throw(error(existence_error(Kind, Culprit), _)).
instantiation_error(_) :- throw(error(instantiation_error, _)).
syntax_error(Message) :- throw(error(syntax_error(Message), _)).

'$integer'(X) :- ( integer(X) -> true ; must_be(integer, X) ).
'$natural'(X) :- '$integer'(X), ( X >= 0 -> true ; domain_error(not_less_than_zero, X) ).

% Parameters>>Body is copied for each call, but for the variables of Free in Free/Parameters.

'>>'(Ps, Body) :- '$apply_lambda'(Ps, Body, []).
'>>'(Ps, Body, A) :- '$apply_lambda'(Ps, Body, [A]).
'>>'(Ps, Body, A, B) :- '$apply_lambda'(Ps, Body, [A, B]).
'>>'(Ps, Body, A, B, C) :- '$apply_lambda'(Ps, Body, [A, B, C]).
'>>'(Ps, Body, A, B, C, D) :- '$apply_lambda'(Ps, Body, [A, B, C, D]).
'>>'(Ps, Body, A, B, C, D, E) :- '$apply_lambda'(Ps, Body, [A, B, C, D, E]).

'$apply_lambda'(Parameters, Body, Arguments) :-
    (   nonvar(Parameters), Parameters = Free/_ -> copy_term(Parameters-Body, Free/Ps-Goal)
    ;   copy_term(Parameters-Body, Ps-Goal)
    ),
    (   append(Ps, Extra, Arguments) -> ( Extra == [] -> call(Goal) ; apply(Goal, Extra) )
    ;   same_length(Ps, Own), \+ append(Own, _, Arguments), domain_error(lambda_parameters, Ps)
    ).

% All solutions.

findall(Template, Goal, List) :- findall(Template, Goal, List, []).
findall(Template, Goal, List, Tail) :-
    '$new_bag'(Bag),
    ( call(Goal), '$add_to_bag'(Bag, Template), fail ; '$empty_bag'(Bag, List, Tail) ).

bagof(Template, Goal, Bag) :-
    '$quantified'(Goal, Inner, Template, Bound),
    term_variables(Bound, Hidden), term_variables(Hidden-Inner, All), append(Hidden, Free, All),
    (   Free == [] -> findall(Template, Inner, [X|Xs]), Bag = [X|Xs]
    ;   findall(Free-Template, Inner, Pairs),
        ( ground(Pairs) -> true ; '$share_variables'(Pairs, _) ),
        keysort(Pairs, Sorted), group_pairs_by_key(Sorted, Groups), member(Free-Bag, Groups)
    ).

'$quantified'(Goal, Inner, Bound0, Bound) :-
    (   nonvar(Goal), Goal = Variables^Rest -> '$quantified'(Rest, Inner, Bound0-Variables, Bound)
    ;   Inner = Goal, Bound = Bound0
    ).

% Makes the keys that are variants identical, so that they sort together.
'$share_variables'([], _).
'$share_variables'([Key-_|Pairs], Shared) :-
    term_variables(Key, Variables), append(Variables, _, Shared), '$share_variables'(Pairs, Shared).

setof(Template, Goal, Set) :- bagof(Template, Goal, Bag), sort(Bag, Set).

aggregate_all(How, Goal, Result) :- findall(How, Goal, All), '$aggregate'(How, All, Result).
aggregate(How, Goal, Result) :- bagof(How, Goal, All), '$aggregate'(How, All, Result).

'$aggregate'(How, _, _) :- var(How), !, instantiation_error(How).
'$aggregate'(count, All, Count) :- !, length(All, Count).
'$aggregate'(sum(_), All, Sum) :- !, maplist(arg(1), All, Xs), sum_list(Xs, Sum).
'$aggregate'(max(_), All, Max) :- !, maplist(arg(1), All, Xs), max_list(Xs, Max).
'$aggregate'(min(_), All, Min) :- !, maplist(arg(1), All, Xs), min_list(Xs, Min).
'$aggregate'(bag(_), All, Bag) :- !, maplist(arg(1), All, Bag).
'$aggregate'(set(_), All, Set) :- !, maplist(arg(1), All, Bag), sort(Bag, Set).
'$aggregate'(max(_, _), All, Max) :- !, maplist('$value_first', All, Xs), sort(1, @>=, Xs, [Max|_]).
'$aggregate'(min(_, _), All, Min) :- !, maplist('$value_first', All, Xs), sort(1, @=<, Xs, [Min|_]).
'$aggregate'(How, All, Result) :-
    (   compound(How), How =.. [Name|Hows], \+ ( member(Each, Hows), \+ callable(Each) )
    ->  foldl('$aggregate_argument'(All), Hows, Results, 1, _), Result =.. [Name|Results]
    ;   type_error(aggregate_template, How)
    ).

'$aggregate_argument'(All, How, Result, Index, Next) :-
    maplist(arg(Index), All, Own), '$aggregate'(How, Own, Result), Next is Index + 1.

'$value_first'(Pair, Valued) :- Pair =.. [F, X, Witness], Y is X, Valued =.. [F, Y, Witness].

% Integers.

between(Low, High, X) :-
    '$integer'(Low),
    ( ( High == inf ; High == infinite ) -> true ; '$integer'(High) ),
    ( var(X) -> Low =< High, '$between'(Low, High, X) ; '$integer'(X), Low =< X, X =< High ).

'$between'(Low, High, X) :-
    ( Low == High -> X = Low ; X = Low ; Next is Low + 1, '$between'(Next, High, X) ).

succ(X, Y) :- ( var(X) -> '$natural'(Y), Y > 0, X is Y - 1 ; '$natural'(X), Y is X + 1 ).
plus(X, Y, Z) :- ( var(X) -> X is Z - Y ; var(Y) -> Y is Z - X ; Z is X + Y ).

random(X) :- X is random_float.
random(Low, High, X) :-
    ( integer(Low) -> X is Low + random(High - Low) ; X is Low + (High - Low) * random_float ).
random_between(Low, High, X) :- Low =< High, X is Low + random(High - Low + 1).
random_member(X, List) :- length(List, N), random_between(1, N, I), nth1(I, List, X).
random_permutation(List, Mixed) :-
    map_list_to_pairs('$random_key', List, Pairs), keysort(Pairs, Sorted), pairs_values(Sorted, Mixed).
'$random_key'(_, Key) :- random(Key).

% Terms.

arg(N, Term, X) :-
    (   var(N) -> \+ '$arg'(0, Term, _), functor(Term, _, Arity), between(1, Arity, N) ; true ),
    '$arg'(N, Term, X).

compound_name_arguments(Term, Name, Arguments) :- Term =.. [Name|Arguments].
compound_name_arity(Term, Name, Arity) :- functor(Term, Name, Arity).

% The bindings stand until the negation undoes them, so that waiting goals can refuse them.
subsumes_term(General, Specific) :- \+ \+ '$subsumes'(General, Specific).

numbervars(Term) :- numbervars(Term, 0, _).
numbervars(Term, Start, End) :- term_variables(Term, Xs), foldl('$number_variable', Xs, Start, End).
'$number_variable'('$VAR'(N), N, Next) :- Next is N + 1.

% The database.

retractall(Head) :- '$dynamic'(Head), ( retract((Head :- _)), fail ; true ).
abolish(Name/Arity) :- functor(Head, Name, Arity), retractall(Head).

dynamic(Name/Arity) :- !, functor(Head, Name, Arity), '$dynamic'(Head).
dynamic((First, Rest)) :- !, dynamic(First), dynamic(Rest).
dynamic(List) :- must_be(list, List), \+ ( member(Each, List), \+ dynamic(Each) ).

current_op(Priority, Type, Name) :- '$operators'(All), member(op(Priority, Type, Name), All).

flag(Key, Old, New) :-
    atom_concat('$flag ', Key, Name),
    ( nb_current(Name, Value) -> Old = Value ; Old = 0 ),
    ( atom(New) -> Next = New ; Next is New ),
    nb_setval(Name, Next).

gensym(Base, Atom) :-
    atom_concat('$gensym ', Base, Key), flag(Key, Last, Last + 1),
    N is Last + 1, atom_concat(Base, N, Atom).

% Tabling: see src/logic/tabling.rs.

'$tabled'(Goal) :-
    '$enter_table'(Goal, Table, Depth, MustRun),
    (   MustRun == true
    ->  '$without_waiting'(Goal, Plain),
        catch('$rounds'(Plain), Ball, ( '$abandon_tables'(Depth), throw(Ball) ))
    ;   true
    ),
    '$answers'(Table, 0, Goal).

'$rounds'(Goal) :- ( '$untabled'(Goal), '$add_answer'(Goal), fail ; '$end_round' -> true ; '$rounds'(Goal) ).

'$answers'(Table, Index, Goal) :-
    '$answer'(Table, Index, Answer),
    ( Goal = Answer ; Next is Index + 1, '$answers'(Table, Next, Goal) ).

% Goals that wait: see src/disjunction/waiting/mod.rs.

dif(A, B) :- '$suspend'(A, B, _).
freeze(X, Goal) :- ( var(X) -> '$suspend'(nonvar(X), '$then'(Goal), _) ; call(Goal) ).

when(Condition, Goal) :-
    (   '$is_condition'(Condition) -> '$exclude'(Condition, '$then'(Goal))
    ;   call(Condition) -> call(Goal)
    ;   term_variables(Condition, Variables),
        '$exclude'('$changed'(Variables), '$then'(when(Condition, Goal)))
    ).

?=(A, B) :- ( A == B -> true ; A \= B ).

copy_term(Term, Copy, Goals) :- '$waiting_on'(Term, Own), copy_term_nat(Term-Own, Copy-Goals).
copy_term_nat(Term, Copy) :- '$without_waiting'(Term, Plain), copy_term(Plain, Copy).
frozen(Term, Goal) :- '$waiting_on'(Term, Goals), '$conjoin'(Goals, Goal).

'$conjoin'([], true).
'$conjoin'([First|Rest], Goal) :- ( Rest == [] -> Goal = First ; Goal = (First, Others), '$conjoin'(Rest, Others) ).

'$exclude'(Subject, Demand) :- '$suspend'(Subject, Demand, Goal), call(Goal).
'$wake'(Woken, Goal) :- ( var(Woken) -> Woken = true, call(Goal) ; true ).

% A dependency model, given with --model, replaces these two.

has_link_model :- fail.
link_score(_, _, _) :- throw(error(existence_error('--model for', link_score/3), _)).

% For basics.pl.

'$remainder'(Rest, Rest, []).
'$hexadecimal'(Weight, Before, After) :- After is Before * 16 + Weight.
