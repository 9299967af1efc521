% What a program can ask about its modules and its predicates, and the expansion of terms.
%
% The linker in src/logic/modules/ gives each argument that is marked : below its caller's module.
% A linked name is the atom by which the program knows a module's predicate.

% context_module(:Module)
context_module(Qualified) :- system:strip_module(Qualified, Module, Module).

current_module(Module) :- '$modules'(All), system:member(Module, All).

% current_predicate(:Indicator)
current_predicate(Qualified) :-
    '$in_each_module'(Qualified, Module, Indicator),
    (   nonvar(Indicator), Indicator = Name//Written
    ->  ( integer(Written) -> Arity is Written + 2 ; true ),
        '$current'(Module, Name, Arity), Written is Arity - 2, Written >= 0
    ;   nonvar(Indicator), Indicator = (Inner:Name)/Arity
    ->  current_predicate(Inner:Name/Arity)
    ;   Indicator = Name/Arity, '$current'(Module, Name, Arity)
    ).

% current_predicate(?Name, :Head)
current_predicate(Name, Qualified) :-
    '$in_each_module'(Qualified, Module, Head),
    ( nonvar(Head) -> functor(Head, Name, Arity) ; true ),
    '$current'(Module, Name, Arity), functor(Head, Name, Arity).

'$in_each_module'(Qualified, Module, Plain) :-
    system:strip_module(Qualified, Outer, Inner),
    (   nonvar(Inner), Inner = Module:Plain, var(Module)
    ->  system:current_module(Module), Module \== system
    ;   Module = Outer, Plain = Inner
    ).

% The program's own predicates that a module can call.
'$current'(Module, Name, Arity) :-
    atom(Name), integer(Arity), !,
    functor(Head, Name, Arity), '$linked_head'(Module:Head, Linked),
    '$predicate_kind'(Linked, Kind), Kind \== built_in.
'$current'(Module, Name, Arity) :-
    '$predicates'(_, All),
    (   atom(Name)
    ->  findall(Count, system:member(_/Count, All), Counts), sort(Counts, Arities),
        system:member(Arity, Arities), '$current'(Module, Name, Arity)
    ;   system:member(Linked/Arity, All), '$linked_name'(Linked, _, Name),
        \+ sub_atom(Name, 0, _, _, $),
        functor(Head, Name, Arity), '$linked_head'(Module:Head, Meant), functor(Meant, Linked, _)
    ).

% predicate_property(:Head, ?Property)
predicate_property(Qualified, Property) :-
    '$in_each_module'(Qualified, Module, Head),
    ( var(Head) -> '$current'(Module, Name, Arity), functor(Head, Name, Arity) ; true ),
    '$linked_head'(Module:Head, Linked), '$predicate_kind'(Linked, Kind),
    '$property'(Property, Kind, Linked, Module).

'$property'(defined, _, _, _).
'$property'(Kind, Kind, _, _).
'$property'(visible, _, _, _).
'$property'(system, built_in, _, _).
'$property'(imported_from(Owner), Kind, Linked, Module) :-
    Kind \== built_in, functor(Linked, Name, _), '$linked_name'(Name, Owner, _), Owner \== Module.
'$property'(number_of_clauses(Count), Kind, Linked, _) :-
    Kind \== built_in, functor(Linked, Name, Arity), functor(Any, Name, Arity),
    findall(x, clause(Any, _), Clauses), system:length(Clauses, Count).

% unknown(-Old, +New) is how Quintus and SICStus say that an unknown predicate is to fail.
unknown(Old, New) :-
    ( system:current_prolog_flag(unknown, Flag) -> Old = Flag ; Old = error ),
    system:set_prolog_flag(unknown, New).

% While files are read, the loader answers this in its place.
prolog_load_context(_, _) :- fail.

% expand_term(:Term, -Expanded)
expand_term(Qualified, Expanded) :-
    '$in_own_module'(Qualified, Module, Term),
    '$hooks'(Module, term_expansion, Hooks), '$expand_terms'(Hooks, [Term], Terms),
    '$finish_terms'(Terms, Module, Clauses),
    ( Clauses = [One] -> Expanded = One ; Expanded = Clauses ).

'$in_own_module'(Qualified, Module, Plain) :-
    (   nonvar(Qualified), Qualified = Module:Plain, atom(Module) -> true
    ;   system:strip_module(Plain, Module, _), Plain = Qualified
    ).

% The hooks of a module and of user, as closures.
'$hooks'(Module, Name, Hooks) :-
    findall(Hook, ( system:member(Each, [Module, user]), '$hook'(Each, Name, Hook) ), All),
    system:list_to_set(All, Hooks).

'$hook'(Module, Name, Hook) :-
    system:member(Arity-Hook, [4-'$without_positions'(Linked), 2-Linked]),
    '$current'(Module, Name, Arity),
    functor(Head, Name, Arity), '$linked_head'(Module:Head, Meant), functor(Meant, Linked, _).

'$without_positions'(Hook, Term, New) :- call(Hook, Term, _, New, _).

'$expand_terms'([], Terms, Terms).
'$expand_terms'([Hook|Hooks], Terms0, Terms) :-
    '$apply_hook'(Terms0, Hook, Terms1), '$expand_terms'(Hooks, Terms1, Terms).

'$apply_hook'([], _, []).
'$apply_hook'([Term|Terms], Hook, All) :-
    ( nonvar(Term), call(Hook, Term, New) -> true ; New = Term ),
    ( system:is_list(New) -> system:append(New, Rest, All) ; All = [New|Rest] ),
    '$apply_hook'(Terms, Hook, Rest).

'$finish_terms'([], _, []).
'$finish_terms'([Term|Terms], Module, [Clause|Clauses]) :-
    ( nonvar(Term), Term = (_ --> _) -> system:dcg_translate_rule(Term, Plain) ; Plain = Term ),
    (   nonvar(Plain), Plain = (Head :- Body0)
    ->  system:expand_goal(Module:Body0, Body), Clause = (Head :- Body)
    ;   Clause = Plain
    ),
    '$finish_terms'(Terms, Module, Clauses).

% expand_goal(:Goal, -Expanded)
expand_goal(Qualified, Expanded) :-
    '$in_own_module'(Qualified, Module, Goal),
    '$hooks'(Module, goal_expansion, Hooks), '$expand_goal'(Goal, Hooks, [], Expanded).

% Done has the goals that this one was made from, which are not expanded again.
'$expand_goal'(Goal, Hooks, Done, Expanded) :-
    (   ( var(Goal) ; Hooks == [] ; system:member(Old, Done), system:(Old =@= Goal) )
    ->  Expanded = Goal
    ;   system:member(Hook, Hooks), call(Hook, Goal, New)
    ->  '$expand_goal'(New, Hooks, [Goal|Done], Expanded)
    ;   Goal =.. [Name|Parts], system:memberchk(Name, [',', ;, ->, *->, \+])
    ->  '$expand_goals'(Parts, Hooks, Done, NewParts), Expanded =.. [Name|NewParts]
    ;   Expanded = Goal
    ).

'$expand_goals'([], _, _, []).
'$expand_goals'([Goal|Goals], Hooks, Done, [New|Others]) :-
    '$expand_goal'(Goal, Hooks, Done, New), '$expand_goals'(Goals, Hooks, Done, Others).
