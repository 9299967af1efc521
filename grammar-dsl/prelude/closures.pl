% Closures and conditions in the styles of other libraries.

% Ulrich Neumerkel's lambda expressions: \X^Y^Goal is copied for each call, and Free+\X^Goal keeps
% the variables of Free.

'\\'(Body) :- '$apply_hats'([], Body, []).
'\\'(Body, A) :- '$apply_hats'([], Body, [A]).
'\\'(Body, A, B) :- '$apply_hats'([], Body, [A, B]).
'\\'(Body, A, B, C) :- '$apply_hats'([], Body, [A, B, C]).
'\\'(Body, A, B, C, D) :- '$apply_hats'([], Body, [A, B, C, D]).
'+\\'(Free, Body) :- '$apply_hats'(Free, Body, []).
'+\\'(Free, Body, A) :- '$apply_hats'(Free, Body, [A]).
'+\\'(Free, Body, A, B) :- '$apply_hats'(Free, Body, [A, B]).
'+\\'(Free, Body, A, B, C) :- '$apply_hats'(Free, Body, [A, B, C]).
'+\\'(Free, Body, A, B, C, D) :- '$apply_hats'(Free, Body, [A, B, C, D]).

'$apply_hats'(Free, Body, Arguments) :- copy_term(Free-Body, Free-Copy), '$hats'(Arguments, Copy).
'$hats'(Arguments, Body) :-
    ( nonvar(Body), Body = X^Rest, Arguments = [X0|Others] -> X = X0, '$hats'(Others, Rest) ; apply(Body, Arguments) ).

% Free/Goal and the longer forms of Parameters>>Goal.

'/'(Free, Goal) :- '$apply_lambda'(Free/[], Goal, []).
'>>'(Ps, Body, A, B, C, D, E, F) :- '$apply_lambda'(Ps, Body, [A, B, C, D, E, F]).

% The reified conditions of Neumerkel and Kral. A condition's last argument is `true` or `false`.

if_(Condition, Then, Else) :-
    call(Condition, Truth), must_be(boolean, Truth), ( Truth == true -> call(Then) ; call(Else) ).

=(X, Y, Truth) :-
    ( X == Y -> Truth = true ; X \= Y -> Truth = false ; Truth = true, X = Y ; Truth = false, dif(X, Y) ).
dif(X, Y, Truth) :- =(X, Y, Same), ( Same == true -> Truth = false ; Truth = true ).

memberd_t(X, List, Truth) :- '$memberd'(List, X, Truth).
'$memberd'([], _, false).
'$memberd'([Y|Ys], X, Truth) :- =(Y, X, Same), ( Same == true -> Truth = true ; '$memberd'(Ys, X, Truth) ).

tfilter(Condition, List, In) :- '$tpartition'(List, Condition, In, _).
tpartition(Condition, List, In, Out) :- '$tpartition'(List, Condition, In, Out).
'$tpartition'([], _, [], []).
'$tpartition'([X|Xs], Condition, In, Out) :-
    if_(call(Condition, X), In-Out = [X|Ins]-Outs, In-Out = Ins-[X|Outs]),
    '$tpartition'(Xs, Condition, Ins, Outs).

% The spellings of Quintus and SICStus Prolog.

otherwise.
if(Condition, Then, Else) :- ( call(Condition) *-> call(Then) ; call(Else) ).
on_exception(Catcher, Goal, Recovery) :- catch(Goal, Catcher, Recovery).
raise_exception(Ball) :- throw(Ball).
'C'([Word|Rest], Word, Rest).
