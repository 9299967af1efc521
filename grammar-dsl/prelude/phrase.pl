% phrase/2,3 and its relatives, and the translation of rule bodies that are known only as terms.
%
% A grammar's rules are translated to clauses by src/grammar/prolog/, which also gives two facts for
% each nonterminal:
%
%     '$nonterminal'(Name(Arguments...), Features, Id, Category, Form-Closure, How)
%     '$recorded'(Id, Category, Closure)
%
% The first closure runs its plain clauses, and the second those that record a derivation. How
% they are run is in prelude/attempts.pl. The prefix system: reaches the library's predicate even
% where the grammar defines its own.
%
% The helpers below abbreviate their arguments in the same way throughout:
%
%     S0, S    the input, before and after
%     K0, K    the list of derivation items, before and after
%     W        what the body is wanted for: see '$translate'/7

phrase(Body, Input) :- '$phrase'(Body, usual, Input, []).
phrase(Body, Input, Rest) :- '$phrase'(Body, usual, Input, Rest).

% In Scryer Prolog, phrase takes further arguments for the body, as call/N does.
phrase(Closure, A, S0, S) :- '$phrase'(call(Closure, A), usual, S0, S).
phrase(Closure, A, B, S0, S) :- '$phrase'(call(Closure, A, B), usual, S0, S).

% This threads any state, and so does a nonterminal that is called as a predicate.
call_dcg(Body, S0, S) :- '$call_dcg'(Body, usual, S0, S).

% The Manner is `distinct` if the caller has no use for a solution that equals an earlier one.
'$phrase'(Body, Manner, Input, Rest) :-
    ( system:string(Input) -> true ; '$must_be_list'(Input), '$must_be_list'(Rest) ),
    '$call_dcg'(Body, Manner, Input, Rest).

'$must_be_list'(List) :-
    ( ( var(List) ; List = [_|_] ; List == [] ) -> true ; throw(error(type_error(list, List), phrase/3)) ).

'$call_dcg'(Body, Manner, S0, S) :-
    (   system:string(S0)
    ->  ( '$reads_codes'(Body) -> First = codes, Second = chars ; First = chars, Second = codes ),
        '$read_text'(First, Second, Body, Manner, S0, S)
    ;   '$has_semantics', ground(S0)
    ->  copy_term(Body, Copy), '$whole_body'(Copy, Manner, S0, S), once('$evaluate'(Copy, Body))
    ;   '$whole_body'(Body, Manner, S0, S)
    ).

'$reads_codes'(Body) :-
    (   var(Body) -> fail
    ;   Body = [Word|_] -> integer(Word)
    ;   Body = _{'$name': Name} -> '$reads_codes'(Name)
    ;   callable(Body), Body =.. [Name|Parts],
        ( '$prefers_codes'(Name) ; system:member(Part, Parts), '$reads_codes'(Part) )
    ).

% A string is read in the second spelling if the first gives no solution. A type error counts only
% if both give one.
'$read_text'(First, Second, Body, Manner, Text, S) :-
    (   catch('$spelt'(First, Body, Manner, Text, S), error(type_error(_, _), _), fail)
    *-> true
    ;   catch('$spelt'(Second, Body, Manner, Text, S), error(type_error(_, _), _),
              '$spelt'(First, Body, Manner, Text, S))
    ).

'$spelt'(Spelling, Body, Manner, Text, S) :-
    ( Spelling == chars -> system:string_chars(Text, S0) ; system:string_codes(Text, S0) ),
    '$phrase'(Body, Manner, S0, S).

'$whole_body'(Body, Manner, S0, S) :-
    (   '$pushes_categories'
    ->  '$respell'(inward, S0, Input), '$respell'(inward, S, Given),
        ( S == [] -> Rest = [] ; true ),
        '$run_body'(Body, Manner, Input, Rest),
        ( var(S) -> '$respell'(outward, Rest, S) ; Rest = Given )
    ;   '$run_body'(Body, Manner, S0, S)
    ).

% To goals, a category that has been pushed back onto a list is the item pushback(Category).
'$respell'(Direction, List, Respelt) :-
    (   nonvar(List), List = [Item|Items]
    ->  ( nonvar(Item), '$respelt'(Direction, Item, Other) -> true ; Other = Item ),
        Respelt = [Other|Others], '$respell'(Direction, Items, Others)
    ;   Respelt = List
    ).

'$respelt'(inward, pushback(Written), '$pending'(Id, Category)) :-
    '$call_of'(Written, goals, _, _, _, call(Id, Category, _, _, _, _)).
'$respelt'(outward, '$pending'(Id, Category), pushback(Written)) :-
    '$nonterminal'(Name, Features, Id, Category, _, _),
    ( var(Features) -> Written = Name ; Written = Features, Features = _{'$name': Name} ).

'$run_body'(Body, Manner, S0, S) :-
    (   '$call_of'(Body, goals, Items, [], How, Call)
    ->  '$start'(How, Manner, Call, S0, S)
    ;   '$body'(Body, goals, Items, [], S0, S)
    ),
    ( Items == [] -> true ; '$run_deferred'(Items, S0) ).

% '$call_of'(+Body, +W, -K0, ?K, -How, -Call) fails if the body is not a nonterminal.
'$call_of'(Body, W, K0, K, How, Call) :-
    nonvar(Body),
    ( Body = _{'$name': Name} -> Features = Body ; Name = Body, Features = _{} ),
    nonvar(Name),
    '$nonterminal'(Name, Features, Id, Category, Form-Plain, How), !,
    (   W == derivation
    ->  once('$recorded'(Id, Category, Closure)),
        K0 = ['$node'(Id, Category, Derivation)|K],
        Call = call(Id, Category, Closure, derivation, Derivation, [])
    ;   Call = call(Id, Category, Plain, Form, K0, K)
    ).
'$call_of'(Value, W, K0, K, How, Call) :-
    '$typed_category'(Value, Category),
    '$call_of'(Category, W, K0, K, How, Call).

'$body'(Body, _, _, _, _, _) :- var(Body), !, throw(error(instantiation_error, phrase/3)).
'$body'(Body, W, K0, K, S0, S) :- '$translate'(Body, W, K0, K, S0, S, Goal), call(Goal).

% dcg_translate_rule(+Rule, -Clause) gives the clause that a Prolog system makes of a rule.
dcg_translate_rule(((Head, Pushback) --> Body), (Goal :- Read, Left)) :- !,
    '$extend'(Head, [S0, S], Goal),
    '$translate'(Body, clause, _, _, S0, S1, Read), '$translate'(Pushback, clause, _, _, S, S1, Left).
dcg_translate_rule((Head --> Body), (Goal :- Read)) :-
    '$extend'(Head, [S0, S], Goal), '$translate'(Body, clause, _, _, S0, S, Read).

'$extend'(Closure, _, _) :- \+ callable(Closure), !, system:must_be(callable, Closure).
'$extend'(Module:Closure, Extra, Module:Goal) :- !, '$extend'(Closure, Extra, Goal).
'$extend'(Closure, Extra, Goal) :- Closure =.. Parts, system:append(Parts, Extra, All), Goal =.. All.

% '$translate'(+Body, +W, -K0, ?K, ?S0, ?S, -Goal) gives the goal that runs a rule's body. W is
% `goals` if the items are to be the deferred goals, `derivation` if they are to be all that a tree
% needs, and `clause` if the goal is for the user, and has no items.
'$translate'(Body, W, K0, K, S0, S, Goal) :- var(Body), !,
    ( W == clause -> Goal = phrase(Body, S0, S) ; Goal = '$body'(Body, W, K0, K, S0, S) ).
'$translate'(Body, W, K0, K, S0, S, (K0 = Items, '$start'(How, usual, Call, S0, S))) :-
    W \== clause, '$call_of'(Body, W, Items, K, How, Call), !.
'$translate'((A, B), W, K0, K, S0, S, (GA, GB)) :- !,
    '$translate'(A, W, K0, K1, S0, S1, GA), '$translate'(B, W, K1, K, S1, S, GB).
'$translate'((A ; B), W, K0, K, S0, S, (GA ; GB)) :- !,
    '$translate'(A, W, K0, K, S0, S, GA), '$translate'(B, W, K0, K, S0, S, GB).
'$translate'('|'(A, B), W, K0, K, S0, S, Goal) :- !, '$translate'((A ; B), W, K0, K, S0, S, Goal).
'$translate'((A -> B), W, K0, K, S0, S, (GA -> GB)) :- !,
    '$translate'(A, W, K0, K1, S0, S1, GA), '$translate'(B, W, K1, K, S1, S, GB).
'$translate'((A *-> B), W, K0, K, S0, S, (GA *-> GB)) :- !,
    '$translate'(A, W, K0, K1, S0, S1, GA), '$translate'(B, W, K1, K, S1, S, GB).
'$translate'(\+ A, W, K0, K, S0, S, (\+ GA, Stay)) :- !,
    '$translate'(A, W, _, _, S0, _, GA), '$stay'(W, K0, K, S0, S, Stay).
'$translate'(!, W, K0, K, S0, S, (!, Stay)) :- !, '$stay'(W, K0, K, S0, S, Stay).
'$translate'({Goal}, W, K0, K, S0, S, (Goal, Stay)) :- !, '$stay'(W, K0, K, S0, S, Stay).
'$translate'({}, W, K0, K, S0, S, Stay) :- !, '$stay'(W, K0, K, S0, S, Stay).
'$translate'(Words, W, K0, K, S0, S, Goal) :- ( Words == [] ; Words = [_|_] ), !,
    (   W \== clause -> Goal = '$words'(Words, K0, K, S0, S)
    ;   system:is_list(Words) -> system:append(Words, S, List), Goal = (S0 = List)
    ;   Goal = phrase(Words, S0, S)
    ).
'$translate'(Text, W, K0, K, S0, S, Goal) :- system:string(Text), !,
    system:string_codes(Text, Codes),
    (   W == clause -> '$translate'(Codes, W, K0, K, S0, S, Goal)
    ;   Goal = '$characters'(Codes, K0, K, S0, S)
    ).
'$translate'(Body, clause, _, _, S0, S, Goal) :- !,
    ( Body = _{'$name': _} -> Goal = phrase(Body, S0, S) ; '$extend'(Body, [S0, S], Goal) ).
'$translate'(M:A, W, K0, K, S0, S, Goal) :- !,
    (   '$linked_body'(M:A, Linked) -> '$translate'(Linked, W, K0, K, S0, S, Goal)
    ;   Goal = '$qualified_body'(M:A, W, K0, K, S0, S)
    ).
'$translate'(opt(A), W, K0, K, S0, S, Goal) :- !, '$translate'((A ; []), W, K0, K, S0, S, Goal).
'$translate'(star(A), W, K0, K, S0, S, '$star'(A, W, K0, K, S0, S)) :- !.
'$translate'(plus(A), W, K0, K, S0, S, Goal) :- !,
    '$translate'((A, star(A)), W, K0, K, S0, S, Goal).
'$translate'(any_order(Items), W, K0, K, S0, S, '$any_order'(Items, W, K0, K, S0, S)) :- !.
'$translate'(Call, W, K0, K, S0, S, '$call_body'(Closure, Extra, W, K0, K, S0, S)) :-
    compound(Call), Call =.. [call, Closure|Extra], !.
'$translate'(Body, _, K0, K, S0, S, (call(Body, S0, S), K0 = ['$word'(S0, S)|K])) :-
    callable(Body), !.
'$translate'(Body, _, _, _, _, _, _) :- throw(error(type_error(callable, Body), phrase/3)).

'$stay'(W, K0, K, S0, S, Goal) :- ( W == clause -> Goal = (S = S0) ; Goal = (K0-S0 = K-S) ).

% By the time that it runs, both the module and the body have to be known.
'$qualified_body'(Qualified, W, K0, K, S0, S) :-
    ( '$linked_body'(Qualified, Linked) -> true ; true ), '$body'(Linked, W, K0, K, S0, S).

'$call_body'(Closure, Extra, W, K0, K, S0, S) :-
    ( Extra == [] -> Body = Closure ; '$extend'(Closure, Extra, Body) ),
    '$body'(Body, W, K0, K, S0, S).

'$star'(A, W, K0, K, S0, S) :-
    '$body'(A, W, K0, K1, S0, S1), S0 \== S1, '$star'(A, W, K1, K, S1, S).
'$star'(_, _, K, K, S, S).

% Each item that reads something comes in any order, and the others follow as they are written.
'$any_order'(Items, _, _, _, _, _) :-
    \+ system:is_list(Items), !, '$must_be_list'(Items),
    throw(error(instantiation_error, any_order//1)).
'$any_order'(Items, W, K0, K, S0, S) :-
    '$pick'(Items, [], Item, Others),
    '$body'(Item, W, K0, K1, S0, S1), S0 \== S1,
    '$any_order'(Others, W, K1, K, S1, S).
'$any_order'(Items, W, K0, K, S, S) :- '$silent_items'(Items, W, K0, K).

% Of equal items, only the first is picked.
'$pick'([Item|Others], Passed, Item, Others) :-
    \+ ( system:member(Earlier, Passed), Earlier == Item ).
'$pick'([Other|Items], Passed, Item, [Other|Others]) :-
    '$pick'(Items, [Other|Passed], Item, Others).

'$silent_items'([], _, K, K).
'$silent_items'([Item|Items], W, K0, K) :-
    '$body'(Item, W, K0, K1, [], []), '$silent_items'(Items, W, K1, K).

'$words'([], K, K, S, S).
'$words'([Word|Words], ['$word'(Word)|K0], K, [Word|S0], S) :- '$words'(Words, K0, K, S0, S).

'$characters'([], K, K, S, S).
'$characters'([Code|Codes], ['$word'(Word)|K0], K, [Word|S0], S) :-
    char_code(Char, Code), ( Word == Char -> true ; Word = Code ), '$characters'(Codes, K0, K, S0, S).

% Reads an entry of the nonterminal, which the host finds by its first word.
'$look_up'(Id, Category, [Rule|Items], K, S0, S) :-
    S0 = [First|_],
    '$entry'(Id, First, Words, Found, [Rule|Choices]),
    Category = Found,
    '$keep_exclusions'(Choices),
    system:append(Choices, K, After), '$words'(Words, Items, After, S0, S).

'$keep_exclusions'([]).
'$keep_exclusions'([Item|Items]) :-
    ( Item = '$exclude'(_, _) -> call(Item) ; true ), '$keep_exclusions'(Items).

% All positions are known before any deferred goal runs. Daughters' goals come before their mother's.
'$run_deferred'(Items, Input) :- '$deferred'(Items, Input, Goals, []), '$run_each'(Goals).

'$deferred'(Items, Input, G0, G) :- '$deferred'(Items, Input, Own, G, G0, Own).

% '$deferred'(+Items, +Input, -Own0, ?Own, -Below0, ?Below) lists the goals in two difference lists.
'$deferred'([], _, Own, Own, Below, Below).
'$deferred'([Item|Items], Input, Own0, Own, Below0, Below) :-
    (   Item = '$node'(_, _, Inner)
    ->  '$deferred'(Inner, Input, Below0, Below1), Own1 = Own0
    ;   Item = &(Goal)
    ->  Own0 = [Goal|Own1], Below1 = Below0
    ;   ( Item = '$position'(Position, Left) -> '$position_in'(Input, Left, Position) ; true ),
        Own1 = Own0, Below1 = Below0
    ),
    '$deferred'(Items, Input, Own1, Own, Below1, Below).

'$position_in'(Input, Rest, Position) :-
    '$skip_list'(Input, All, _), '$skip_list'(Rest, Left, _), Position is max(0, All - Left).

'$run_each'([]).
'$run_each'([Goal|Goals]) :- once(Goal), '$run_each'(Goals).
