% phrase/2 and phrase/3.
%
% A pure category over a ground list is parsed by the chart. Everything else runs in Prolog's
% order, on the clauses that a grammar's rules are translated to. For each non-terminal the
% translation gives one fact,
%
%     '$nonterminal'(Name(Arguments...), Features, Category, Index, How, Predicate)
%
% and Predicate(Category, Kids, Input, Rest) runs its rules. Kids lists what they read and did.
% The prefix system: reaches the library's predicate even where the grammar defines its own.
%
% The helpers below abbreviate their arguments in the same way throughout:
%
%     S0, S    the input, before and after
%     K0, K    the list of kids, before and after
%     W        where the call is from: see '$body'/6
%     I, P     the Index and the Predicate of a non-terminal

phrase(Body, Input) :- phrase(Body, Input, []).

phrase(Body, Input, Rest) :-
    system:string(Input), !,
    system:string_chars(Input, Chars),
    system:string_codes(Input, Codes),
    ( '$prefers_codes' -> First = Codes, Second = Chars ; First = Chars, Second = Codes ),
    (   catch(phrase(Body, First, Rest), error(type_error(_, _), _), fail)
    *-> true
    ;   '$either_spelling'(Body, First, Second, Rest)
    ).
phrase(Body, Input, Rest) :-
    '$must_be_list'(Input),
    '$must_be_list'(Rest),
    '$phrase'(Body, Input, Rest).

% A non-terminal that is called as a predicate may thread any state, not only a list.
'$phrase'(Body, Input, Rest) :- system:string(Input), !, phrase(Body, Input, Rest).
'$phrase'(Body, Input, Rest) :- '$body'(Body, outer, Kids, [], Input, Rest), '$run_deferred'(Kids).

% A type error counts only if both spellings give one.
'$either_spelling'(Body, First, Second, Rest) :-
    catch(phrase(Body, Second, Rest), error(type_error(_, _), _), phrase(Body, First, Rest)).

'$must_be_list'(List) :- ( var(List) ; List = [_|_] ; List == [] ), !.
'$must_be_list'(Other) :- throw(error(type_error(list, Other), phrase/3)).

% '$body'(+Body, +Where, -Kids, ?KidsRest, ?Input, ?Rest). Where is `outer` for a call of phrase,
% and `inner` for a variable or call//N in a rule that runs in Prolog's order.
'$body'(Body, _, _, _, _, _) :- var(Body), !, throw(error(instantiation_error, phrase/3)).
'$body'(Body, Where, K0, K, S0, S) :- '$translate'(Body, Where, K0, K, S0, S, Goal), call(Goal).

% '$translate'(+Body, +W, -K0, ?K, ?S0, ?S, -Goal) gives the goal that runs a rule's body.
'$translate'(Body, W, K0, K, S0, S, '$body'(Body, W, K0, K, S0, S)) :- var(Body), !.
'$translate'(Body, W, K0, K, S0, S, '$enter'(W, How, I, P, Cat, K0, K, S0, S)) :-
    ( Body = _{'$name': Name} -> Features = Body ; Name = Body, Features = _{} ),
    nonvar(Name),
    '$nonterminal'(Name, Features, Cat, I, How, P), !.
'$translate'((A, B), W, K0, K, S0, S, (GA, GB)) :- !,
    '$translate'(A, W, K0, K1, S0, S1, GA), '$translate'(B, W, K1, K, S1, S, GB).
'$translate'((A ; B), W, K0, K, S0, S, (GA ; GB)) :- !,
    '$translate'(A, W, K0, K, S0, S, GA), '$translate'(B, W, K0, K, S0, S, GB).
'$translate'('|'(A, B), W, K0, K, S0, S, Goal) :- !, '$translate'((A ; B), W, K0, K, S0, S, Goal).
'$translate'((A -> B), W, K0, K, S0, S, (GA -> GB)) :- !,
    '$translate'(A, W, K0, K1, S0, S1, GA), '$translate'(B, W, K1, K, S1, S, GB).
'$translate'(\+ A, W, K0, K, S0, S, (\+ GA, K0 = K, S0 = S)) :- !,
    '$translate'(A, W, _, _, S0, _, GA).
'$translate'(!, _, K0, K, S0, S, (!, K0 = K, S0 = S)) :- !.
'$translate'({Goal}, _, K0, K, S0, S, (Goal, K0 = K, S0 = S)) :- !.
'$translate'({}, _, K0, K, S0, S, (K0 = K, S0 = S)) :- !.
'$translate'(Words, _, K0, K, S0, S, '$words'(Words, K0, K, S0, S)) :- system:is_list(Words), !.
'$translate'(Text, _, K0, K, S0, S, '$characters'(Codes, K0, K, S0, S)) :-
    system:string(Text), !, system:string_codes(Text, Codes).
'$translate'(_:A, W, K0, K, S0, S, Goal) :- !, '$translate'(A, W, K0, K, S0, S, Goal).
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

'$call_body'(Closure, Extra, W, K0, K, S0, S) :-
    Closure =.. Parts, system:append(Parts, Extra, All), Body =.. All,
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
    char_code(Char, Code), '$character'(Word, Code, Char), '$characters'(Codes, K0, K, S0, S).

% A string in a rule matches characters or codes, and generates codes.
'$character'(Word, Code, Char) :- ( Word = Code -> true ; Word == Char ).

% '$enter'(+W, +How, +I, +P, ?Cat, -K0, ?K, ?S0, ?S) calls one non-terminal.
'$enter'(outer, How, I, _, Cat, K, K, S0, S) :-
    How \= procedural(_), \+ '$keeps_order'(I), '$fits_chart'(S0), !,
    '$by_chart'(I, Cat, no_tree, S0, S).
% Generation goes in Prolog's order until left recursion comes round to the same call. It could
% then go on for ever without an answer, so it starts again and tries one length after another.
'$enter'(outer, How, I, P, Cat, K0, K, S0, S) :-
    arg(1, How, may_loop), \+ system:is_list(S0), !,
    '$open_calls'(Calls),
    catch(( '$note_calls'([generating]), '$enter'(inner, How, I, P, Cat, K0, K, S0, S) ),
          '$loop', '$by_length'(How, I, P, Cat, K0, K, S0, S)),
    '$note_calls'(Calls).
'$enter'(_, How, I, P, Cat, ['$node'(I, Cat, Kids)|K], K, S0, S) :-
    (   How = left_recursive(_)
    ->  '$left_recursive'(I, P, Cat, Kids, S0, S)
    ;   call(P, Cat, Kids, S0, S)
    ).

'$by_length'(How, I, P, Cat, K0, K, S0, S) :-
    system:length(Words, _), system:append(Words, S, S0),
    '$enter'(inner, How, I, P, Cat, K0, K, Words, []).

'$fits_chart'(Input) :- '$has_chart', ground(Input), system:is_list(Input).

% The host answers '$chart'/5 with the number of words read, and what the phrase pushed back.
'$by_chart'(I, Cat, Tree, S0, S) :-
    ( S == [] -> Extent = whole ; Extent = prefix ),
    '$chart'(I, Cat, Tree, S0-Extent, Count-Pushed-Exclusions),
    '$keep_exclusions'(Exclusions),
    '$drop'(Count, S0, S1), system:append(Pushed, S1, S).

'$drop'(0, List, List) :- !.
'$drop'(Count, [_|List], Rest) :- Fewer is Count - 1, '$drop'(Fewer, List, Rest).

% A left-recursive category goes to the chart if it can. But where the order matters and an
% argument may steer the recursion, as in walking a tree, it waits until the same call comes round.
% Over a list with variables, left recursion is curtailed (Frost and Hafiz): a call cannot usefully
% recur at one place more often than there are words left.
'$left_recursive'(I, _, Cat, Kids, S0, S) :-
    \+ '$is_steered'(I, Cat), '$fits_chart'(S0), !,
    '$by_chart'(I, Cat, tree(Kids), S0, S).
'$left_recursive'(I, P, Cat, Kids, S0, S) :-
    '$skip_list'(S0, Left, End), '$variant_hash'(I-Left-Cat, Call), '$open_calls'(Calls),
    system:include(==(Call), Calls, Same),
    (   Same \== [], '$fits_chart'(S0)
    ->  '$by_chart'(I, Cat, tree(Kids), S0, S)
    ;   Same \== [], var(End), system:memberchk(generating, Calls)
    ->  throw('$loop')
    ;   ( End == [] -> system:length(Same, Depth), Depth =< Left ; true ),
        '$note_calls'([Call|Calls]), call(P, Cat, Kids, S0, S), '$note_calls'(Calls)
    ).

'$is_steered'(I, Cat) :-
    '$keeps_order'(I), compound(Cat), arg(_, Cat, Part), ( atomic(Part) ; callable(Part) ).

'$open_calls'(Calls) :- ( system:nb_current('$calls', Open) -> Calls = Open ; Calls = [] ).
'$note_calls'(Calls) :- system:b_setval('$calls', Calls).

% Reads an entry of the non-terminal, which the host finds by its first word.
'$look_up'(I, Cat, [Rule|Kids], S0, S) :-
    S0 = [First|_],
    '$entry'(I, First, Words, Found, [Rule|Choices]),
    Cat = Found,
    '$keep_exclusions'(Choices),
    '$words'(Words, Kids, Choices, S0, S).

'$keep_exclusions'([]).
'$keep_exclusions'([Kid|Kids]) :-
    ( Kid = '$exclude'(_, _) -> call(Kid) ; true ), '$keep_exclusions'(Kids).

% Daughters' goals come before their mother's.
'$run_deferred'(Kids) :- '$deferred_below'(Kids), '$deferred_here'(Kids).

'$deferred_below'([]).
'$deferred_below'([Kid|Kids]) :-
    ( Kid = '$node'(_, _, Below) -> '$run_deferred'(Below) ; true ), '$deferred_below'(Kids).

'$deferred_here'([]).
'$deferred_here'([Kid|Kids]) :- ( Kid = &(Goal) -> once(Goal) ; true ), '$deferred_here'(Kids).
