% What a program asks of the system around it: flags, time, records and messages.

% Flags. Those that a goal sets are kept as global variables.

current_prolog_flag(Flag, Value) :-
    (   atom(Flag), atom_concat('$prolog_flag ', Flag, Key), nb_current(Key, Set) -> Value = Set
    ;   '$default_flag'(Flag, Value)
    ).
set_prolog_flag(Flag, Value) :- atom_concat('$prolog_flag ', Flag, Key), nb_setval(Key, Value).
create_prolog_flag(Flag, Value, Options) :-
    ( option(keep(true), Options), current_prolog_flag(Flag, _) -> true ; set_prolog_flag(Flag, Value) ).

'$default_flag'(argv, []).
'$default_flag'(bounded, false).
'$default_flag'(dialect, swi).
'$default_flag'(double_quotes, Meaning) :- '$double_quotes'(Meaning).
'$default_flag'(encoding, utf8).
'$default_flag'(iso, false).
'$default_flag'(max_integer, 9223372036854775807).
'$default_flag'(min_integer, -9223372036854775808).
'$default_flag'(occurs_check, true).
'$default_flag'(optimise, false).
'$default_flag'(unknown, error).
'$default_flag'(version, 90004).
'$default_flag'(version_data, swi(9, 0, 4, [])).
'$default_flag'(xref, false).

% Time. A key that gives [Total, SinceLast] counts milliseconds.

statistics(Key, Value) :-
    '$elapsed_seconds'(Seconds),
    (   memberchk(Key, [cputime, process_cputime]) -> Value = Seconds
    ;   Key == inferences -> '$inferences'(Value)
    ;   memberchk(Key, [runtime, walltime, system_time]) -> '$since_last'(Key, Seconds * 1000, Value)
    ;   Key == real_time -> get_time(Now), '$since_last'(Key, Now, Value)
    ;   domain_error(key, Key)
    ).
'$since_last'(Key, Time, [Total, SinceLast]) :-
    Total is truncate(Time), atom_concat('$statistics ', Key, Flag), flag(Flag, Last, Total),
    SinceLast is Total - Last.

% The goal runs under kakari's own limits, so that a slow machine cannot change its answer.
call_with_time_limit(_, Goal) :- once(Goal).

% These serve a debugger, a compiler or a terminal, and change no answer.

trace.
notrace.
tracing :- fail.
debug.
nodebug.
spy(_).
nospy(_).
style_check(_).
no_style_check(_).
statistics.
trim_stacks.
garbage_collect_atoms.
portray_text(_).
prompt(_, _).
sleep(_).
ttyflush.
flush_output(_).

% Counters and stores.

get_flag(Key, Value) :- flag(Key, Value, Value).
set_flag(Key, Value) :- flag(Key, _, Value).
reset_gensym(Base) :- atom_concat('$gensym ', Base, Key), set_flag(Key, 0).
bb_put(Key, Value) :- nb_setval(Key, Value).
bb_b_put(Key, Value) :- b_setval(Key, Value).
bb_get(Key, Value) :- nb_current(Key, Value).
abolish(Name, Arity) :- abolish(Name/Arity).

% The recorded database. A reference is '$record'(Key, Number), and of a compound key only the name
% and the arity count.

recorda(Key, Term) :- recorda(Key, Term, _).
recordz(Key, Term) :- recordz(Key, Term, _).
recorded(Key, Term) :- recorded(Key, Term, _).

recorda(Key, Term, Reference) :- '$new_record'(Key, Term, Reference, Record), asserta(Record).
recordz(Key, Term, Reference) :- '$new_record'(Key, Term, Reference, Record), assertz(Record).
'$new_record'(Key, Term, '$record'(General, Number), '$in_records'(General, Number, Term)) :-
    must_be(nonvar, Key), '$record_key'(Key, General), flag('$record', Number, Number + 1).
'$record_key'(Key, General) :- ( var(Key) -> General = Key ; functor(Key, Name, Arity), functor(General, Name, Arity) ).

recorded(Key, Term, '$record'(General, Number)) :-
    '$record_key'(Key, General), '$dynamic'('$in_records'(_, _, _)),
    clause('$in_records'(General, Number, Term), true).

% References to clauses are '$clause_at'(Head, Number), with a head that has no bound arguments.

assert(Clause, Reference) :- assertz(Clause, Reference).
assertz(Clause, Reference) :- assertz(Clause), '$references'(Clause, All), last(All, Reference).
asserta(Clause, Reference) :- asserta(Clause), '$references'(Clause, [Reference|_]).
'$references'(Clause, All) :-
    ( Clause = (Head :- _) -> true ; Head = Clause ), findall(Each, system:clause(Head, _, Each), All).

clause(Head, Body, '$clause_at'(General, Number)) :-
    ( nonvar(General) -> copy_term(General, Head) ; '$record_key'(Head, General) ),
    '$clause'(Head, Body, Number).

nth_clause(Head, Nth, Reference) :-
    (   var(Reference)
    ->  system:strip_module(Head, Module, Plain), '$record_key'(Plain, General),
        '$linked_head'(Module:General, Linked)
    ;   Reference = '$clause_at'(Linked, _), Linked =.. [Own|Arguments],
        '$linked_name'(Own, _, Name), system:strip_module(Head, _, Plain), Plain =.. [Name|Arguments]
    ),
    '$references'(Linked, All), system:nth1(Nth, All, Reference).

instance(Reference, Term) :-
    (   Reference = '$record'(_, _) -> recorded(_, Term, Reference)
    ;   clause(Head, Body, Reference), ( Body == true -> Term = Head ; Term = (Head :- Body) )
    ).

erase(Reference) :-
    (   var(Reference) -> instantiation_error(Reference)
    ;   Reference = '$record'(Key, Number) -> once(retract('$in_records'(Key, Number, _)))
    ;   Reference = '$clause_at'(Head, Number) -> '$erase'(Head, Number)
    ;   type_error(db_reference, Reference)
    ).

% Messages.

debug(Topic) :- assertz('$debugging'(Topic)).
nodebug(Topic) :- retractall('$debugging'(Topic)).
debugging(Topic) :- '$dynamic'('$debugging'(_)), clause('$debugging'(Topic), true).
debug(Topic, Template, Arguments) :-
    ( debugging(Topic) -> '$message'('% ', format(Template, Arguments)) ; true ).

print_message(Kind, Message) :-
    (   Kind == error -> '$message'('ERROR: ', Message)
    ;   Kind == warning -> '$message'('Warning: ', Message)
    ;   true
    ).

'$message'(Prefix, Message) :-
    format('~N~w', [Prefix]),
    ( nonvar(Message), Message = format(Template, Arguments) -> format(Template, Arguments) ; writeq(Message) ),
    nl.
