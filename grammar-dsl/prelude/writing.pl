% The rarer predicates on text and output, among them those of older Prologs.

atomic_concat(Left, Right, Atom) :- atomic_list_concat([Left, Right], Atom).
atomics_to_string(Parts, String) :- atomics_to_string(Parts, '', String).
atomics_to_string(Parts, Separator, String) :-
    atomic_list_concat(Parts, Separator, Atom), atom_string(Atom, String).
concat(Left, Right, Atom) :- atom_concat(Left, Right, Atom).
string_to_list(String, Codes) :- string_codes(String, Codes).
get_string_code(Index, Text, Code) :- string_length(Text, Length), must_be(between(1, Length), Index), string_code(Index, Text, Code).
sub_atom_icasechk(Atom, Start, Part) :-
    downcase_atom(Atom, Lower), downcase_atom(Part, Wanted), sub_atom(Lower, Start, _, _, Wanted), !.

% The result has the form of the texts that are given, and a string wins.
text_concat(Left, Right, Whole) :-
    include(nonvar, [Left, Right, Whole], Given),
    (   member(Text, Given), string(Text) -> Form = string
    ;   member([First|_], Given) -> ( integer(First) -> Form = codes ; Form = chars )
    ;   Form = atom
    ),
    '$concat'(Form, Left, Right, Whole).

string_lines(String, Lines) :-
    (   var(String) -> append(Lines, [""], All), atomics_to_string(All, '\n', String)
    ;   split_string(String, "\n", "\r", All), ( append(Front, [""], All) -> Lines = Front ; Lines = All )
    ).

% Words, numbers and single marks, without the space between them.
tokenize_atom(Text, Tokens) :- text_to_string(Text, String), string_codes(String, Codes), '$tokens'(Codes, Tokens).

'$tokens'([], []).
'$tokens'([Code|Codes], Tokens) :-
    (   code_type(Code, space) -> Tokens = Later, Rest = Codes
    ;   '$numeral'([Code|Codes], Numeral, Rest) -> number_codes(Number, Numeral), Tokens = [Number|Later]
    ;   '$span'(alnum, [Code|Codes], [First|Others], Rest) -> atom_codes(Word, [First|Others]), Tokens = [Word|Later]
    ;   char_code(Mark, Code), Tokens = [Mark|Later], Rest = Codes
    ),
    '$tokens'(Rest, Later).

'$numeral'(Codes, Numeral, Rest) :-
    ( Codes = [0'-|Unsigned] -> Sign = [0'-] ; Sign = [], Unsigned = Codes ),
    '$span'(digit, Unsigned, [D|Ds], After),
    ( After = [0'.|More], '$span'(digit, More, [F|Fs], Rest) -> Fraction = [0'., F|Fs] ; Fraction = [], Rest = After ),
    append([Sign, [D|Ds], Fraction], Numeral).

'$span'(Type, Codes, Span, Rest) :-
    ( Codes = [C|Cs], code_type(C, Type) -> Span = [C|More], '$span'(Type, Cs, More, Rest) ; Span = [], Rest = Codes ).

% The classes of characters, by their older names.

is_alnum(Code) :- code_type(Code, alnum).
is_alpha(Code) :- code_type(Code, alpha).
is_csym(Code) :- code_type(Code, csym).
is_csymf(Code) :- code_type(Code, csymf).
is_digit(Code) :- code_type(Code, digit).
is_graph(Code) :- code_type(Code, graph).
is_lower(Code) :- code_type(Code, lower).
is_punct(Code) :- code_type(Code, punct).
is_space(Code) :- code_type(Code, space).
is_upper(Code) :- code_type(Code, upper).
is_white(Code) :- code_type(Code, white).
to_lower(Code, Lower) :- char_code(Char, Code), downcase_atom(Char, Other), char_code(Other, Lower).
to_upper(Code, Upper) :- char_code(Char, Code), upcase_atom(Char, Other), char_code(Other, Upper).

% Terms as text.

term_string(Term, String, Options) :-
    (   var(String) -> with_output_to(string(String), system:write_term(Term, [quoted(true)|Options]))
    ;   atom_to_term(String, Term, Bindings), ignore(system:option(variable_names(Bindings), Options))
    ).
read_from_chars(Text, Term) :- atom_to_term(Text, Term, _).
read_from_codes(Text, Term) :- atom_to_term(Text, Term, _).
write_to_chars(Term, Codes) :- format(codes(Codes), '~w', [Term]).
write_to_codes(Term, Codes) :- format(codes(Codes), '~w', [Term]).
write_term_to_chars(Term, Options, Chars) :- with_output_to(chars(Chars), write_term(Term, Options)).
format_to_chars(Template, Arguments, Codes) :- format(codes(Codes), Template, Arguments).
format_to_codes(Template, Arguments, Codes) :- format(codes(Codes), Template, Arguments).
sformat(String, Template, Arguments) :- format(string(String), Template, Arguments).

% Output.

display(Term) :- write_term(Term, [quoted(true), ignore_ops(true)]).
put(Char) :- ( atom(Char) -> put_char(Char) ; Code is Char, put_code(Code) ).
put_code(Code) :- char_code(Char, Code), put_char(Char).
ansi_format(_, Template, Arguments) :- format(Template, Arguments).

print(Stream, Term) :- '$stream'(Stream), print(Term).
put_char(Stream, Char) :- '$stream'(Stream), put_char(Char).
put_code(Stream, Code) :- '$stream'(Stream), put_code(Code).
tab(Stream, Count) :- '$stream'(Stream), tab(Count).
write_canonical(Stream, Term) :- '$stream'(Stream), write_canonical(Term).
write_term(Stream, Term, Options) :- '$stream'(Stream), write_term(Term, Options).
portray_clause(Stream, Term) :- '$stream'(Stream), portray_clause(Term).

% In writef, %w and %d write an argument, %s writes its codes, and \n and \l end a line.
writef(Template) :- writef(Template, []).
writef(Template, Arguments) :- text_to_string(Template, String), string_chars(String, Chars), '$writef'(Chars, Arguments).

'$writef'([], _).
'$writef'([Char|Chars], Arguments) :-
    (   Char == '%', Chars = [Letter|Rest], Arguments = [X|Others], memberchk(Letter-How, [w-'~w', d-'~w', p-'~p', s-'~s', n-'~c'])
    ->  format(How, [X]), '$writef'(Rest, Others)
    ;   Char == (\), Chars = [Letter|Rest], memberchk(Letter-Meant, [n-'\n', l-'\n', r-'\r', t-'\t', '%'-'%', (\)-(\)])
    ->  put_char(Meant), '$writef'(Rest, Arguments)
    ;   put_char(Char), '$writef'(Chars, Arguments)
    ).
