% How phrase runs one nonterminal: in Prolog's order, without Prolog's loops and dead ends.
%
% The nonterminal's plain clauses run first, as an attempt (see src/logic/attempts.rs). If they take
% far too long, or if left recursion comes round to the same call, the attempt is given up and the
% chart parses the list. The clauses then run again, with the chart's forest as their guide: a call
% that is part of no parse fails at once. The solutions that have been given already are skipped.
% So each solution comes from the clauses, and the chart only takes failures away.
%
%     Call     call(Id, Category, Closure, Form, K0, K). The closure is called with S0 and S if the
%              Form is `direct`. Otherwise it also gets a context and K0 and K, between which it
%              lists its deferred `goals` or its whole `derivation`.
%     Context  [], or open(Input, Depth, Seen) within left recursion, or guide(Guide, Set, Run)
%     Run      run(Tails, Probe): the input from each position on, and what '$may_go_on'/1 works with
%     Given    the number of solutions that earlier attempts have given

'$run'(call(_, _, Closure, Form, K0, K), Context, S0, S) :-
    ( Form == direct -> K0 = K, call(Closure, S0, S) ; call(Closure, Context, K0, K, S0, S) ).

% '$start'(+How, +Manner, +Call, ?S0, ?S). A nonterminal that is `pure` may be run twice.
'$start'(how(Purity, Termination), Manner, Call, S0, S) :-
    (   Purity == pure, nonvar(S0)
    ->  '$budgets'(Budget, _), '$attempt'(Manner, Budget, 0, Call, [], S0, S)
    ;   Termination == may_loop
    ->  '$attempt'(firm, 0, 0, Call, [], S0, S)
    ;   '$run'(Call, [], S0, S)
    ).

'$attempt'(Manner, Budget, Given, Call, Context, S0, S) :-
    catch('$attempted'(Manner, Budget, Given, Call, Context, S0, S),
          '$give_up', '$after_attempt'(Manner, Budget, Given, Call, Context, S0, S)).

'$attempted'(Manner, Budget, Given, Call, Context, S0, S) :-
    '$begin_attempt'(Manner, Budget, Attempt),
    '$level'(Before), '$run'(Call, Context, S0, S), '$level'(After),
    '$exit_attempt'(Count),
    ( After == Before -> ! ; true ; '$resume_attempt'(Attempt), fail ),
    Count > Given.
'$attempted'(_, _, _, _, _, _, _) :- '$end_attempt', fail.

% Each budget is eight times the last, so that running twice costs little more than running once.
'$after_attempt'(Manner, Budget, Earlier, Call, Context, S0, S) :-
    '$given_up'(Reason, Count), Given is max(Earlier, Count),
    '$skip_list'(S0, Words, End), '$budgets'(_, PerWord), Next is max(8 * Budget, PerWord * Words),
    (   Reason == generating
    ->  ( var(End) -> '$by_length'(Call, S0, S) ; '$run'(Call, Context, S0, S) )
    ;   Context = run(Tails, _)
    ->  functor(Probe, probe, 2), system:nb_setarg(1, Probe, idle), system:nb_setarg(2, Probe, false),
        '$attempt'(firm, 0, Given, Call, run(Tails, Probe), S0, S)
    ;   Reason == overdue, Budget < PerWord * Words
    ->  '$attempt'(Manner, Next, Given, Call, [], S0, S)
    ;   \+ '$fits_chart'(S0)
    ->  '$attempt'(firm, 0, Given, Call, [], S0, S)
    ;   Reason == overdue
    ->  '$consult'(Budget, Manner, retry(Manner, Next), Given, Call, S0, S)
    ;   ( Manner == patient -> Effort = strict ; Effort = lenient ),
        '$consult'(Effort, Manner, retry(patient, Budget), Given, Call, S0, S)
    ).

'$by_length'(Call, S0, S) :-
    system:length(Words, _), system:append(Words, S, S0), '$run'(Call, [], Words, []).

'$fits_chart'(Input) :- system:is_list(Input), ground(Input), '$has_chart', !.

% The efforts and the verdicts are those of src/chart/prolog/host.rs.
'$consult'(Effort, Manner, retry(NextManner, Budget), Given, Call, S0, S) :-
    Call = call(Id, Category, _, Form, K0, K),
    '$waiting_on'(Category-S, Waiting),
    '$chart'(Id, Category, S0-S, how(Effort, Manner, Form, Waiting), Verdict),
    (   Verdict == retry
    ->  '$attempt'(NextManner, Budget, Given, Call, [], S0, S)
    ;   Verdict = follow(Guide, Way, Solutions)
    ->  '$recorded'(Id, Category, Closure), '$kept'(Form, Id, Category, Derivation, K0, K),
        '$tails'(S0, List), Tails =.. [tails|List],
        (   Way = within(_), Effort \== binding, Effort \== productive, Waiting == []
        ->  GuidedManner = usual, '$guided_budget'(Tails, GuidedBudget)
        ;   GuidedManner = firm, GuidedBudget = 0
        ),
        Guided = call(Id, Category, '$guided'(Way, Guide, Closure), derivation, Derivation, []),
        ( Solutions == same -> Skipped = Given ; Skipped = 0 ),
        Pass = '$attempt'(GuidedManner, GuidedBudget, Skipped, Guided, run(Tails, none), S0, S),
        '$pass'(Solutions, Given, Guide, Category-Derivation-S, Pass)
    ;   '$attempt'(firm, 0, Given, Call, [], S0, S)
    ).

% Where several passes may find one solution, it is given only by the first of them.
'$pass'(Solutions, Given, Guide, Solution, Pass) :-
    (   Solutions == given
    ->  system:limit(Given, Pass), '$variant_hash'(Solution, Hash), '$is_new'(Guide, Hash), fail
    ;   Solutions == overlapping
    ->  call(Pass), '$variant_hash'(Solution, Hash), '$is_new'(Guide, Hash)
    ;   call(Pass)
    ).

'$guided_budget'(Tails, Budget) :-
    functor(Tails, _, Words), '$budgets'(First, PerWord), Budget is max(First, 8 * PerWord * Words).

% What the caller of each form wants of a derivation.
'$kept'(direct, _, _, _, K, K).
'$kept'(goals, Id, Category, Derivation, ['$node'(Id, Category, Derivation)|K], K).
'$kept'(derivation, _, _, Derivation, Derivation, []).

'$tails'([], [[]]).
'$tails'(List, [List|Tails]) :- List = [_|Rest], '$tails'(Rest, Tails).

% A probe that gets to the end of the whole call has done its work.
'$guided'(Way, Guide, Closure, Run, K0, K, S0, S) :-
    '$follow'(Way, Guide, Closure, Run, K0, K, S0, S),
    (   Run = run(_, Probe), Probe = probe(Level, _), integer(Level)
    ->  system:nb_setarg(2, Probe, true), '$cut'(Level), fail
    ;   true
    ).

% Where equal solutions are not wanted, the answers of a call are worked out once and shared.
'$follow'(free, _, Closure, _, K0, K, S0, S) :- call(Closure, [], K0, K, S0, S).
'$follow'(within(Set), Guide, Closure, Run, K0, K, S0, S) :-
    call(Closure, guide(Guide, Set, Run), K0, K, S0, S).
'$follow'(shared(Set), Guide, Closure, _, K, K, S0, S) :-
    '$tabled'('$shared'(Set, Guide, Closure, S0, S)).

'$shared'(Set, Guide, Closure, S0, S) :- call(Closure, guide(Guide, Set, run([], none)), _, [], S0, S).

% A guide does not know which values the clauses have chosen, and a wrong one may show only after a
% phrase with very many derivations. If that makes the guided run overdue too, each call is preceded
% by a probe: the rest of the run is tried in outline, and then taken back. The first argument of
% probe/2 is `idle`, or else the level that the probe under way goes back to. The second says
% that it got through. It is read by arg/3, at which the solver's look-ahead stops (solver/probe.rs).
'$may_go_on'(Probe) :- '$level'(Level), system:setarg(1, Probe, Level).
'$may_go_on'(Probe) :- system:arg(2, Probe, true), system:nb_setarg(2, Probe, false).

% In outline a category has no outputs, so it has few answers, and these are shared.
'$in_outline'(Guide, Set, Id, Category, S0, S) :-
    once('$without_outputs'(Guide, Id, Category, Called)),
    '$tabled'('$outline'(Guide, Set, Id, Called, Answer, S0, S)), Category = Answer.

'$outline'(Guide, Set, Id, Called, Answer, S0, S) :-
    copy_term(Called, Category), once('$recorded'(Id, Category, Closure)),
    call(Closure, guide(Guide, Set, run([], probe(outline, _))), _, [], S0, S),
    once('$without_outputs'(Guide, Id, Category, Answer)).

% The translated rules call the next three. Pc is the address of the calling step.

'$daughter'(Context, Pc, Call, S0, S) :-
    (   Context = guide(Guide, Set, Run)
    ->  Run = run(Tails, Probe), Call = call(Id, Category, Closure, _, K0, K),
        ( '$descend'(Guide, Set, Pc, Tails-S0, Way) -> true ),
        ( Probe = probe(idle, _) -> '$may_go_on'(Probe) ; true ),
        (   Probe = probe(State, _), State \== idle, Way \== free
        ->  arg(1, Way, Below), '$in_outline'(Guide, Below, Id, Category, S0, S)
        ;   '$follow'(Way, Guide, Closure, Run, K0, K, S0, S)
        )
    ;   '$run'(Call, [], S0, S)
    ).

% A left-recursive nonterminal starts an attempt of its own, unless one around it will do.
'$enter_cycle'(Context, Pc, How, Call, S0, S) :-
    (   Context = guide(_, _, _)
    ->  '$daughter'(Context, Pc, Call, S0, S)
    ;   '$running_attempt'(Manner, _), ( Manner \== firm ; var(S0) ; How = how(ordered, _) )
    ->  '$run'(Call, [], S0, S)
    ;   '$start'(How, usual, Call, S0, S)
    ).

% A left-recursive call is compared with those around it that have read the same input. Key is its
% category, without the arguments that grow at each turn. Deep down, only some calls are compared.
'$left_call'(Context, Pc, Key, Call, S0, S) :-
    (   Context = guide(_, _, _)
    ->  '$daughter'(Context, Pc, Call, S0, S)
    ;   ( Context = open(Input, Above, Seen), Input == S0 -> Depth is Above + 1 ; Depth = 1, Seen = [] ),
        (   Depth > 8, Depth /\ (Depth - 1) =\= 0
        ->  '$run'(Call, open(S0, Depth, Seen), S0, S)
        ;   '$compare_call'(Key, Depth, Seen, Call, S0, S)
        ),
        '$note_progress'
    ).

'$compare_call'(Key, Depth, Seen, Call, S0, S) :-
    '$variant_hash'(Key, Hash),
    ( '$running_attempt'(Manner, Progress) -> true ; Manner = none, Progress = 0 ),
    (   system:memberchk(Hash-Earlier, Seen)
    ->  ( Earlier == Progress -> Round = stuck ; Round = productive ),
        '$come_round'(Round, Manner, open(S0, 0, [Hash-Progress|Seen]), Call, S0, S)
    ;   '$run'(Call, open(S0, Depth, [Hash-Progress|Seen]), S0, S)
    ).

% Over a list with variables, left recursion is curtailed (Frost and Hafiz): a call cannot usefully
% recur at one place more often than there are words left.
'$come_round'(Round, Manner, Context, Call, S0, S) :-
    '$skip_list'(S0, Left, End),
    (   var(End), Round == stuck, Manner \== none
    ->  '$give_up'(generating)
    ;   ( End \== [] ; Round == productive, Manner == patient )
    ->  '$run'(Call, Context, S0, S)
    ;   \+ '$fits_chart'(S0)
    ->  Context = open(_, _, [Hash-_|Seen]),
        system:include('$has_key'(Hash), Seen, Same), system:length(Same, Times), Times =< Left,
        '$run'(Call, Context, S0, S)
    ;   ( Manner == none ; Manner == firm )
    ->  ( Round == productive -> Effort = productive ; Effort = binding ),
        '$consult'(Effort, usual, retry(firm, 0), 0, Call, S0, S)
    ;   '$give_up'(looping)
    ).

'$has_key'(Hash, Hash-_).
