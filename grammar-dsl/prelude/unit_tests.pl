% run_tests/0,1, for the blocks of SWI-Prolog's plunit. The loader makes each test a fact
% '$test'(Unit, Name, Module, Options, Body).

run_tests :- system:run_tests(_).

% run_tests(?Which) runs a unit, a Unit:Test, or a list of these. It names each test that
% fails, and then fails itself.
run_tests(Which) :-
    findall(Outcome, '$test_outcome'(Which, Outcome), Outcomes),
    system:exclude(==(passed), Outcomes, Failures),
    system:length(Outcomes, Count), system:length(Failures, Failed),
    ( Failed =:= 0 -> true ; system:format('% ~d of ~d tests failed~n', [Failed, Count]), fail ).

'$test_outcome'(Which, Outcome) :-
    ( system:is_list(Which) -> system:member(Each, Which) ; Each = Which ),
    ( nonvar(Each), Each = Unit:Name -> true ; Unit = Each ),
    '$current'(user, '$test', 5), call(user:'$test'(Unit, Name, Module, Given, Body)),
    ( system:is_list(Given) -> Options = Given ; Options = [Given] ),
    \+ system:memberchk(blocked(_), Options), \+ system:memberchk(fixme(_), Options),
    \+ \+ '$test_option'(condition, Options, Module),
    '$test_option'(forall, Options, Module),
    (   catch('$test_passes'(Module, Options, Body), _, fail)
    ->  Outcome = passed
    ;   Outcome = failed, system:format('% test ~q of ~q failed~n', [Name, Unit])
    ).

% Calls the goal of an option, if there is one of that name.
'$test_option'(Name, Options, Module) :-
    Option =.. [Name, Goal], ( system:memberchk(Option, Options) -> call(Module:Goal) ; true ).

'$test_passes'(Module, Options, Body) :-
    once('$test_option'(setup, Options, Module)),
    ( catch('$test_meets'(Options, Module, Module:Body), _, fail) -> Passes = true ; Passes = fail ),
    once('$test_option'(cleanup, Options, Module)),
    call(Passes).

'$test_meets'(Options, Module, Goal) :-
    (   ( system:memberchk(fail, Options) ; system:memberchk(false, Options) )
    ->  \+ Goal
    ;   '$expected_ball'(Options, Expected)
    ->  catch(( Goal, fail ), Ball, true), system:subsumes_term(Expected, Ball)
    ;   ( system:memberchk(all(Test), Options) -> How = all ; system:memberchk(set(Test), Options) )
    ->  Test =.. [Comparison, Template, Wanted], findall(Template, Goal, Found),
        ( How == all -> Got = Found, Meant = Wanted ; sort(Found, Got), sort(Wanted, Meant) ),
        call(Module:Comparison, Got, Meant)
    ;   once(Goal),
        \+ ( system:member(Option, Options), '$test_condition'(Option, Test), \+ Module:Test )
    ).

'$expected_ball'(Options, Ball) :-
    system:member(Option, Options),
    (   ( Option = throws(Ball) ; Option = exception(Ball) )
    ;   Option = error(Formal), Ball = error(Formal, _)
    ;   Option = error(_, _), Ball = Option
    ).

'$test_condition'(true(Test), Test).
'$test_condition'(Test, Test) :- functor(Test, Name, 2), system:memberchk(Name, [=, ==, =:=, =@=]).
