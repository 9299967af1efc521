% Makes goals for a DCG program, for survey.py, without a look at what kakari does with them.
%
%     swipl survey_goals.pl -- PROGRAM
%
% Each nonterminal generates short lists, parses some of them back, and parses the texts and lists
% that the program spells out. The queries in its comments and the bodies of its unit tests are
% goals too. A goal is kept if SWI-Prolog ends on it without an error, and its answers do not depend
% on chance. Each is printed on a line of its own, after `goal: `.

:- module(survey_goals, []).
:- initialization(main, main).

:- dynamic nonterminal/2, literal/1, written_goal/1, faulty/0.

max_nonterminals(12).
max_solutions(20).
max_inferences(100000).

main([Program]) :-
    absolute_file_name(Program, File),
    set_prolog_flag(on_error, print),
    wrap_predicate(system:halt(_), survey, _, true),
    quietly(catch(load_files(user:File, []), _, assertz(faulty))),
    unwrap_predicate(system:halt/1, survey),
    \+ faulty,
    comment_goals(File),
    findall(Module:Indicator, nonterminal(Module, Indicator), All),
    list_to_set(All, Different),
    max_nonterminals(Max),
    forall(limit(Max, member(Each, Different)), forall(goal_for(Each, Goal), print_goal(Goal))),
    forall(limit(Max, ( written_goal(Goal), solutions(Goal, _) )), print_goal(Goal)).

user:message_hook(_, error, _) :- assertz(faulty).

% Notes what each clause of the program holds, and leaves the clause as it is.
system:term_expansion(Clause, _) :-
    nonvar(Clause), prolog_load_context(source, File),
    current_prolog_flag(argv, [Program]), absolute_file_name(Program, File),
    prolog_load_context(module, Module), note(Clause, Module), fail.

note((Head --> _), Module) :-
    ( Head = (Name, _) -> true ; Name = Head ), callable(Name), Name \= _:_,
    functor(Name, Functor, Arity), \+ sub_atom(Module, 0, _, _, plunit_),
    assertz(nonterminal(Module, Functor//Arity)).
note((Test :- Body), _) :- ( Test = test(_) ; Test = test(_, _) ), assertz(written_goal(Body)).
note(Clause, _) :- sub_term(Term, Clause), as_list(Term, List), \+ literal(List), assertz(literal(List)).

as_list(List, List) :- is_list(List), ground(List), List = [_|_].
as_list(Text, List) :- string(Text), ( string_codes(Text, List) ; string_chars(Text, List) ).

comment_goals(File) :-
    read_file_to_string(File, Text, []), split_string(Text, "\n", " \t\r%*/|", Lines),
    forall(( member(Line, Lines), string_concat("?-", Query, Line),
             catch(term_string(Goal, Query, [module(user)]), _, fail), callable(Goal) ),
           ( assertz(written_goal(Goal)), ignore(( note(Goal, user), fail )) )).

goal_for(Module:Name//Arity, Goal) :-
    functor(Plain, Name, Arity),
    ( Module == user -> Body = Plain ; Body = Module:Plain ),
    findall(List, generated(Body, List), Lists),
    (   limit(3, ( between(0, 6, Length), length(List, Length), Goal = phrase(Body, List), solutions(Goal, [_|_]) ))
    ;   reverse(Lists, Longest), limit(3, ( distinct(List, member(List, Longest)), parsed(Body, List, Goal) ))
    ;   limit(3, ( literal(List), parsed(Body, List, Goal) ))
    ;   once(( ( member(List, Lists) ; literal(List) ), append(List, List, Twice),
               Goal = phrase(Body, Twice), solutions(Goal, _) ))
    ).

generated(Body, List) :-
    between(1, 6, Length), length(List, Length), solutions(phrase(Body, List), Found),
    member(phrase(_, List), Found), ground(List).

parsed(Body, List, Goal) :- Goal = phrase(Body, List, _), solutions(Goal, [_|_]).

solutions(Goal, Found) :- attempt(1, Goal, Found), attempt(2, Goal, Again), Found =@= Again.

attempt(Seed, Goal, Found) :-
    set_random(seed(Seed)), max_solutions(Max), max_inferences(Inferences),
    Search = findall(Copy, ( limit(Max, user:Goal), acyclic_term(Goal), copy_term_nat(Goal, Copy) ), Found),
    quietly(catch(call_with_inference_limit(Search, Inferences, Result), _, fail)),
    Result \== inference_limit_exceeded.

quietly(Goal) :- with_output_to(string(_), Goal).

print_goal(Goal) :-
    \+ \+ ( numbervars(Goal, 0, _), write('goal: '),
            write_term(Goal, [quoted(true), numbervars(true), ignore_ops(true)]), nl ).
