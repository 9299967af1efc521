% The rarer predicates on lists, ordered sets, association trees and lists of options.

proper_length(List, Length) :- '$skip_list'(List, Known, End), End == [], Length = Known.
numlist(High, List) :- numlist(1, High, List).
list_max(List, Max) :- max_list(List, Max).
list_min(List, Min) :- min_list(List, Min).
selectchk(X, Xs, Y, Ys) :- select(X, Xs, Y, Changed), !, Ys = Changed.

max_member(NotAfter, Max, [X|Xs]) :- foldl('$later'(NotAfter), Xs, X, Max).
min_member(NotAfter, Min, [X|Xs]) :- foldl('$earlier'(NotAfter), Xs, X, Min).
'$later'(NotAfter, X, Best, Max) :- ( call(NotAfter, X, Best) -> Max = Best ; Max = X ).
'$earlier'(NotAfter, X, Best, Min) :- ( call(NotAfter, Best, X) -> Min = Best ; Min = X ).

maplist(Goal, As, Bs, Cs, Ds, Es) :- '$map'(As, Bs, Cs, Ds, Es, Goal).
'$map'([], [], [], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], Goal) :-
    call(Goal, A, B, C, D, E), '$map'(As, Bs, Cs, Ds, Es, Goal).
checklist(Goal, List) :- maplist(Goal, List).
sublist(Test, List, In) :- include(Test, List, In).

foldl(Goal, As, Bs, Cs, Start, End) :- '$fold'(As, Bs, Cs, Goal, Start, End).
'$fold'([], [], [], _, End, End).
'$fold'([A|As], [B|Bs], [C|Cs], Goal, Old, End) :-
    call(Goal, A, B, C, Old, New), '$fold'(As, Bs, Cs, Goal, New, End).

scanl(Goal, As, Start, [Start|Values]) :- '$scan'(As, Goal, Start, Values).
'$scan'([], _, _, []).
'$scan'([A|As], Goal, Old, [New|Values]) :- call(Goal, A, Old, New), '$scan'(As, Goal, New, Values).

partition(Compare, List, Less, Equal, Greater) :- '$three_ways'(List, Compare, Less, Equal, Greater).
'$three_ways'([], _, [], [], []).
'$three_ways'([X|Xs], Compare, Less, Equal, Greater) :-
    call(Compare, X, Order),
    (   Order == (<) -> Less = [X|Rest], '$three_ways'(Xs, Compare, Rest, Equal, Greater)
    ;   Order == (=) -> Equal = [X|Rest], '$three_ways'(Xs, Compare, Less, Rest, Greater)
    ;   Order == (>) -> Greater = [X|Rest], '$three_ways'(Xs, Compare, Less, Equal, Rest)
    ;   must_be(oneof([<, =, >]), Order)
    ).

random_select(X, List, Rest) :- length(List, N), random_between(1, N, I), nth1(I, List, X, Rest).
randseq(Count, High, Drawn) :-
    numlist(1, High, All), random_permutation(All, Mixed), length(Drawn, Count), append(Drawn, _, Mixed).
randset(Count, High, Set) :- randseq(Count, High, Drawn), sort(Drawn, Set).
maybe :- random(2) =:= 0.
maybe(Probability) :- random_float < Probability.
maybe(Chances, Of) :- random(Of) < Chances.

% Ordered sets.

is_ordset(Set) :- is_list(Set), sort(Set, Sorted), Sorted == Set.
ord_seteq(Xs, Ys) :- Xs == Ys.
ord_insert(Set, X, Larger) :- ord_add_element(Set, X, Larger).
ord_selectchk(X, Set, Smaller) :- ord_memberchk(X, Set), ord_del_element(Set, X, Smaller).
ord_intersect(Xs, Ys) :- \+ ord_disjoint(Xs, Ys).
ord_intersect(Xs, Ys, Both) :- ord_intersection(Xs, Ys, Both).
ord_intersection([Set|Sets], Common) :- foldl('$in_both', Sets, Set, Common).
ord_intersection(Xs, Ys, Both, OnlyYs) :- ord_intersection(Xs, Ys, Both), ord_subtract(Ys, Xs, OnlyYs).
ord_union(Xs, Ys, Union, OnlyYs) :- ord_union(Xs, Ys, Union), ord_subtract(Ys, Xs, OnlyYs).
ord_symdiff(Xs, Ys, Either) :- ord_subtract(Xs, Ys, As), ord_subtract(Ys, Xs, Bs), ord_union(As, Bs, Either).
'$in_both'(Xs, Ys, Both) :- ord_intersection(Xs, Ys, Both).

% Association trees, in the form that lists.pl gives them.

is_assoc(Tree) :- nonvar(Tree), ( Tree == t -> true ; Tree = t(_, _, _, Left, Right), is_assoc(Left), is_assoc(Right) ).
ord_list_to_assoc(Pairs, Tree) :- list_to_assoc(Pairs, Tree).
get_assoc(Key, Tree, Old, New, Value) :- get_assoc(Key, Tree, Old), put_assoc(Key, Tree, Value, New).

min_assoc(t(K, V, _, Left, _), Key, Value) :- ( Left == t -> Key-Value = K-V ; min_assoc(Left, Key, Value) ).
max_assoc(t(K, V, _, _, Right), Key, Value) :- ( Right == t -> Key-Value = K-V ; max_assoc(Right, Key, Value) ).
del_min_assoc(Tree, Key, Value, New) :- min_assoc(Tree, Key, _), del_assoc(Key, Tree, Value, New).
del_max_assoc(Tree, Key, Value, New) :- max_assoc(Tree, Key, _), del_assoc(Key, Tree, Value, New).

del_assoc(Key, t(K, V, _, Left, Right), Value, New) :-
    (   Key @< K -> del_assoc(Key, Left, Value, Shrunk), '$balance'(K, V, Shrunk, Right, New)
    ;   Key @> K -> del_assoc(Key, Right, Value, Shrunk), '$balance'(K, V, Left, Shrunk, New)
    ;   Right == t -> Value = V, New = Left
    ;   Value = V, del_min_assoc(Right, Next, Its, Shrunk), '$balance'(Next, Its, Left, Shrunk, New)
    ).

map_assoc(Goal, Tree) :- assoc_to_values(Tree, Values), maplist(Goal, Values).
map_assoc(_, t, t).
map_assoc(Goal, t(K, V, Height, Left, Right), t(K, W, Height, NewLeft, NewRight)) :-
    map_assoc(Goal, Left, NewLeft), call(Goal, V, W), map_assoc(Goal, Right, NewRight).

% The interface of red-black trees, on the same trees.

rb_new(t).
rb_empty(t).
rb_lookup(Key, Value, Tree) :- get_assoc(Key, Tree, Value).
rb_in(Key, Value, Tree) :- gen_assoc(Key, Tree, Value).
rb_insert(Tree, Key, Value, New) :- put_assoc(Key, Tree, Value, New).
rb_insert_new(Tree, Key, Value, New) :- \+ get_assoc(Key, Tree, _), put_assoc(Key, Tree, Value, New).
rb_update(Tree, Key, Value, New) :- get_assoc(Key, Tree, _, New, Value).
rb_update(Tree, Key, Old, Value, New) :- get_assoc(Key, Tree, Old, New, Value).
rb_delete(Tree, Key, New) :- del_assoc(Key, Tree, _, New).
rb_delete(Tree, Key, Value, New) :- del_assoc(Key, Tree, Value, New).
rb_min(Tree, Key, Value) :- min_assoc(Tree, Key, Value).
rb_max(Tree, Key, Value) :- max_assoc(Tree, Key, Value).
rb_keys(Tree, Keys) :- assoc_to_keys(Tree, Keys).
rb_visit(Tree, Pairs) :- assoc_to_list(Tree, Pairs).
rb_size(Tree, Size) :- assoc_to_keys(Tree, Keys), length(Keys, Size).
list_to_rbtree(Pairs, Tree) :- list_to_assoc(Pairs, Tree).
ord_list_to_rbtree(Pairs, Tree) :- list_to_assoc(Pairs, Tree).

% Options, each written as name(Value) or name = Value.

option(Option, Options) :- select_option(Option, Options, _).
option(Option, Options, Default) :- select_option(Option, Options, _, Default).

select_option(Option, Options, Rest) :- '$take_option'(Option, Options, Found, Rest), Option = Found.
select_option(Option, Options, Rest, Default) :-
    (   '$take_option'(Option, Options, Found, Others) -> Option = Found, Rest = Others
    ;   arg(1, Option, Default), Rest = Options
    ).

'$take_option'(Option, Options, Found, Rest) :-
    functor(Option, Name, Arity), functor(Found, Name, Arity),
    (   selectchk(Found, Options, Rest) -> true
    ;   Arity == 1, arg(1, Found, Value), selectchk(Name = Value, Options, Rest)
    ).

merge_options(New, Old, Merged) :-
    append(New, Old, All), maplist('$keyed_option', All, Pairs), sort(1, @<, Pairs, Firsts),
    pairs_values(Firsts, Merged).
'$keyed_option'(Given, Name-Option) :-
    ( Given = (Name = Value) -> Option =.. [Name, Value] ; Option = Given, functor(Option, Name, _) ).
