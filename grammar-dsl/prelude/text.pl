% The library's text and output: the modes that need search, over built-ins that have one answer.

atom_concat(Left, Right, Whole) :- '$concat'(atom, Left, Right, Whole).
string_concat(Left, Right, Whole) :- '$concat'(string, Left, Right, Whole).

'$concat'(Form, Left, Right, Whole) :-
    (   nonvar(Left), nonvar(Right) -> '$concatenate'(Form, Left, Right, Whole)
    ;   nonvar(Right) -> '$sub'(Form, Whole, Cut, _, 0, Right), '$slice'(Form, Whole, 0, Cut, Left)
    ;   '$sub'(Form, Whole, 0, Cut, After, Left), '$slice'(Form, Whole, Cut, After, Right)
    ).

sub_atom(Atom, Before, Length, After, Part) :- '$sub'(atom, Atom, Before, Length, After, Part).
sub_string(Text, Before, Length, After, Part) :- '$sub'(string, Text, Before, Length, After, Part).

'$sub'(Form, Text, Before, Length, After, Part) :-
    atom_length(Text, Total),
    ( nonvar(Part) -> atom_length(Part, Length) ; true ),
    (   nonvar(Before) -> '$natural'(Before)
    ;   nonvar(Length), nonvar(After) -> Before is Total - Length - After, Before >= 0
    ;   nonvar(Part) -> '$occurrences'(Text, Part, Starts), member(Before, Starts)
    ;   between(0, Total, Before)
    ),
    Rest is Total - Before,
    (   nonvar(Length) -> '$natural'(Length)
    ;   nonvar(After) -> '$natural'(After), Length is Rest - After, Length >= 0
    ;   between(0, Rest, Length)
    ),
    After is Rest - Length, After >= 0,
    '$slice'(Form, Text, Before, Length, Part).

string_code(Index, Text, Code) :-
    Index > 0, Before is Index - 1, '$slice'(codes, Text, Before, 1, [Code]).

concat_atom(Parts, Atom) :- atomic_list_concat(Parts, Atom).
concat_atom(Parts, Separator, Atom) :- atomic_list_concat(Parts, Separator, Atom).

normalize_space(Sink, Text) :-
    split_string(Text, " \t\n\r", " \t\n\r", Words), atomic_list_concat(Words, ' ', Normal),
    format(Sink, '~w', [Normal]).

% Characters.

char_type(Char, Type) :- '$type'(chars, Char, Type).
code_type(Code, Type) :- '$type'(codes, Code, Type).

'$type'(Form, X, Type) :-
    (   nonvar(X) -> true
    ;   compound(Type), \+ functor(Type, digit, 1), \+ functor(Type, xdigit, 1), ground(Type) -> true
    ;   ( '$ascii_only'(Type) -> Last = 127 ; Last = 0xd7ff ),
        between(0, Last, Code),
        ( Form == codes -> X = Code ; char_code(X, Code) )
    ),
    '$character_type'(Form, X, Type).

'$ascii_only'(Type) :- functor(Type, Name, _), memberchk(Name, [digit, xdigit, white, ascii]).

% Terms as text.

atom_to_term(Text, Term, Bindings) :- '$read'(Text, Term-Goals, Bindings), call(Goals).
read_term_from_atom(Text, Term, _) :- atom_to_term(Text, Term, _).
term_to_atom(Term, Atom) :- '$term_text'(Term, Atom, atom(Atom)).
term_string(Term, String) :- '$term_text'(Term, String, string(String)).

'$term_text'(Term, Text, Sink) :-
    ( var(Text) -> format(Sink, '~q', [Term]) ; atom_to_term(Text, Term, _) ).

% Output. Every stream is the same one.

writeln(Term) :- write(Term), nl.
tab(Expression) :- Count is max(0, Expression), format('~*c', [Count, 32]).
format(Template) :- format(Template, []).
flush_output.
current_output(user_output).

format(Sink, Template, Arguments) :-
    (   compound(Sink) -> with_output_to(Sink, '$format'(Template, Arguments))
    ;   '$stream'(Sink), format(Template, Arguments)
    ).
'$format'(Template, Arguments) :- format(Template, Arguments).

write(Stream, Term) :- '$stream'(Stream), write(Term).
writeq(Stream, Term) :- '$stream'(Stream), writeq(Term).
writeln(Stream, Term) :- '$stream'(Stream), writeln(Term).
nl(Stream) :- '$stream'(Stream), nl.

'$stream'(Stream) :-
    must_be(atom, Stream),
    ( memberchk(Stream, [user_output, user_error, user]) -> true ; existence_error(stream, Stream) ).

with_output_to(Sink, Goal) :-
    ( Sink =.. [Form, Text] -> true ; domain_error(output_sink, Sink) ),
    '$start_capture',
    (   catch(Goal, Ball, ( '$end_capture'(codes, _), throw(Ball) )) -> '$end_capture'(Form, Text)
    ;   '$end_capture'(codes, _), fail
    ).

listing(What) :-
    ( What = Name/Arity -> true ; What = Name ),
    (   current_predicate(Name/Arity), functor(Head, Name, Arity),
        ( predicate_property(Head, dynamic) -> format(':- dynamic ~q.~n~n', [Name/Arity]) ; true ),
        ( clause(Head, Body), portray_clause((Head :- Body)), fail ; nl ),
        fail
    ;   true
    ).

portray_clause(Term) :-
    \+ \+ (
        '$name_singletons'(Term), numbervars(Term),
        (   Term = (Head :- true) -> '$portray'(Head)
        ;   Term = (Head :- Body) -> '$portray'(Head), write(' :-'), '$line'(4), '$portray_body'(Body, 4)
        ;   '$portray'(Term)
        ),
        write('.\n')
    ).

'$name_singletons'(Term) :- term_singletons(Term, Singletons), maplist(=('$VAR'('_')), Singletons).
'$portray'(Term) :- write_term(Term, [quoted(true), numbervars(true), spacing(next_argument)]).
'$line'(Indent) :- nl, tab(Indent).

'$portray_body'((A, B), Indent) :- !,
    '$portray_body'(A, Indent), write(','), '$line'(Indent), '$portray_body'(B, Indent).
'$portray_body'(\+ Goal, Indent) :- Goal \= (_, _), !,
    write('\\+ '), Inner is Indent + 3, '$portray_body'(Goal, Inner).
'$portray_body'(Goal, Indent) :- '$branching'(Goal, _, _, _), !,
    write('(   '), '$portray_branches'(Goal, Indent), '$line'(Indent), write(')').
'$portray_body'(Goal, _) :- '$portray'(Goal).

'$portray_branches'(Goal, Indent) :-
    (   '$branching'(Goal, A, Mark, B)
    ->  '$portray_branches'(A, Indent), '$line'(Indent), write(Mark), '$portray_branches'(B, Indent)
    ;   Inner is Indent + 4, '$portray_body'(Goal, Inner)
    ).

'$branching'((A ; B), A, ';   ', B).
'$branching'((A -> B), A, '->  ', B).
'$branching'((A *-> B), A, '*-> ', B).
