% Non-terminals for reading text, with the names and the meanings of SWI-Prolog's dcg/basics and
% dcg/high_order, and of Scryer Prolog's dcgs. A grammar gets those that it uses and does not
% define. They call only helpers whose names start with $, so a grammar's own digit//1 leaves
% integer//1 as it is.

eos --> call('$remainder', []).
remainder(Rest) --> call('$remainder', Rest).
eol --> ( "\n" -> [] ; "\r\n" -> [] ; call('$remainder', []) ).

% The shortest text first.
string([]) --> [].
string([C|Cs]) --> [C], string(Cs).

% All the text up to one of Ends, which is a string or a list.
string_without(Ends, Text) -->
    { string(Ends) -> string_codes(Ends, Codes), string_chars(Ends, Chars), lists:append(Codes, Chars, Stops)
    ; Stops = Ends
    },
    '$without'(Stops, Text).

'$without'(Stops, [C|Cs]) --> [C], { \+ memberchk(C, Stops) }, !, '$without'(Stops, Cs).
'$without'(_, []) --> [].

blank --> [C], { nonvar(C), code_type(C, space) }.
blanks --> '$skip'(space).
white --> [C], { nonvar(C), code_type(C, white) }.
whites --> '$skip'(white).
nonblank(C) --> [C], { code_type(C, graph) }.
nonblanks(Cs) --> '$all'(graph, Cs).
digit(C) --> [C], { code_type(C, digit) }.
digits(Cs) --> '$all'(digit, Cs).
csym(C) --> [C], { code_type(C, csym) }.
csymf(C) --> [C], { code_type(C, csymf) }.
xdigit(Weight) --> [C], { code_type(C, xdigit(Weight)) }.
xdigits(Weights) --> '$weights'(Weights).

blanks_to_nl --> "\n", !.
blanks_to_nl --> [C], !, { code_type(C, space) }, blanks_to_nl.
blanks_to_nl --> [].

alpha_to_lower(Lower) -->
    [C],
    { var(C) -> Lower = C
    ; code_type(C, alpha), ( code_type(C, upper(Other)) -> Lower = Other ; Lower = C )
    }.

prolog_var_name(Name) -->
    [C], { code_type(C, prolog_var_start) }, '$all'(prolog_identifier_continue, Cs),
    { atom_codes(Name, [C|Cs]) }.

prolog_symbol(Symbol) --> '$all'(prolog_symbol, [C|Cs]), { atom_codes(Symbol, [C|Cs]) }.

'$skip'(Type) --> [C], { nonvar(C), code_type(C, Type) }, !, '$skip'(Type).
'$skip'(_) --> [].

'$all'(Type, [C|Cs]) --> [C], { code_type(C, Type) }, !, '$all'(Type, Cs).
'$all'(_, []) --> [].

'$weights'([W|Ws]) --> [C], { code_type(C, xdigit(W)) }, !, '$weights'(Ws).
'$weights'([]) --> [].

% Numbers. Given the number, each of these writes it.

integer(N) --> { nonvar(N) }, !, { integer(N) }, '$written'('~w', N).
integer(N) --> '$signed'(Text), { number_codes(N, Text) }.

number(N) --> { nonvar(N) }, !, '$written'('~w', N).
number(N) --> '$number'(N).

float(F) --> { float(F) }, !, '$written'('~w', F).
float(F) --> '$number'(F), { float(F) }.

xinteger(N) --> { integer(N) }, !, '$written'('~16r', N).
xinteger(N) --> [C], { code_type(C, xdigit(W)) }, '$weights'(Ws), { foldl('$hexadecimal', Ws, W, N) }.

atom(A) --> { nonvar(A) }, '$written'('~w', A).

'$written'(Template, X) --> { format(codes(Codes), Template, [X]) }, '$literal'(Codes).

'$literal'([]) --> [].
'$literal'([C|Cs]) --> [C], '$literal'(Cs).

'$signed'(Text) -->
    ( "-" -> { Text = [0'-, D|Ds] } ; "+" -> { Text = [D|Ds] } ; { Text = [D|Ds] } ),
    [D], { code_type(D, digit) }, '$all'(digit, Ds).

'$number'(N) -->
    '$signed'(Whole),
    ( ".", '$all'(digit, [D|Ds]) -> { Fraction = [0'., D|Ds] } ; { Fraction = [] } ),
    ( ( "e" ; "E" ), '$signed'(Power) -> { Exponent = [0'e|Power] } ; { Exponent = [] } ),
    { lists:append([Whole, Fraction, Exponent], Text), number_codes(N, Text) }.

% Sequences of what a non-terminal reads, the longest first.

sequence(Item, [X|Xs]) --> call(Item, X), sequence(Item, Xs).
sequence(_, []) --> [].

sequence(Item, Separator, List) --> '$separated'(Item, Separator, List).
sequence(Start, Item, Separator, End, List) --> Start, '$separated'(Item, Separator, List), End, !.

'$separated'(Item, Separator, [X|Xs]) -->
    call(Item, X),
    ( Separator, { Xs = [_|_] } -> !, '$separated'(Item, Separator, Xs) ; { Xs = [] } ).
'$separated'(_, _, []) --> [].

optional(Match, Default) --> ( Match -> [] ; Default ).

% An item for each solution of a goal.

foreach(Generator, Item) --> { '$instances'(Generator, Item, Items) }, '$each'(Items, []).
foreach(Generator, Item, Separator) --> { '$instances'(Generator, Item, Items) }, '$each'(Items, Separator).

'$each'([], _) --> [].
'$each'([Item|Items], Separator) --> Item, ( { Items == [] } -> [] ; Separator, '$each'(Items, Separator) ).

% Any items, the fewest first: as a list, as a list of lists, and unnamed.

seq([]) --> [].
seq([X|Xs]) --> [X], seq(Xs).

seqq([]) --> [].
seqq([List|Lists]) --> seq(List), seqq(Lists).

'...' --> [].
'...' --> [_], '...'.

format_(Template, Arguments) --> { format(chars(Chars), Template, Arguments) }, '$literal'(Chars).
