% The library's lists, pairs, ordered sets and association trees, under SWI-Prolog's names.

is_list(List) :- '$skip_list'(List, _, End), End == [].

length(List, Length) :-
    '$skip_list'(List, Known, End),
    ( var(Length) -> true ; '$natural'(Length) ),
    (   End == [] -> Length = Known
    ;   nonvar(End) -> type_error(list, List)
    ;   between(Known, inf, Length), ( nonvar(End) -> !, fail ; true ),
        More is Length - Known, '$fresh_list'(More, End)
    ).

% The list's tail comes first, so that the last item leaves no choice point.
member(X, [First|Rest]) :- '$member'(Rest, X, First).
'$member'(_, X, X).
'$member'([Next|Rest], X, _) :- '$member'(Rest, X, Next).

memberchk(X, [X|_]) :- !.
memberchk(X, [_|Rest]) :- memberchk(X, Rest).

append([], List, List).
append([X|Xs], List, [X|Rest]) :- append(Xs, List, Rest).

append([], []).
append([List|Lists], All) :- append(List, Rest, All), append(Lists, Rest).

prefix(Part, List) :- append(Part, _, List).

same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

% The last argument bounds the search where only the reversed list is known.
reverse(List, Reversed) :- '$reverse'(List, [], Reversed, Reversed).
'$reverse'([], Done, Done, []).
'$reverse'([X|Xs], Done, Reversed, [_|Bound]) :- '$reverse'(Xs, [X|Done], Reversed, Bound).

last([First|Rest], Last) :- '$last'(Rest, First, Last).
'$last'([], Last, Last).
'$last'([Next|Rest], _, Last) :- '$last'(Rest, Next, Last).

nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|Rest]) :- nextto(X, Y, Rest).

nth0(Index, List, X) :- '$nth'(0, Index, List, X).
nth1(Index, List, X) :- '$nth'(1, Index, List, X).
nth0(Index, List, X, Rest) :- '$take_nth'(0, Index, List, X, Rest).
nth1(Index, List, X, Rest) :- '$take_nth'(1, Index, List, X, Rest).

'$nth'(At, Index, [First|Rest], X) :-
    (   var(Index) -> ( Index = At, X = First ; Next is At + 1, '$nth'(Next, Index, Rest, X) )
    ;   Index == At -> X = First
    ;   '$integer'(Index), Index > At, Next is At + 1, '$nth'(Next, Index, Rest, X)
    ).

'$take_nth'(Index, Index, [X|Rest], X, Rest).
'$take_nth'(At, Index, [Y|Ys], X, [Y|Rest]) :-
    ( var(Index) -> true ; Index > At ), Next is At + 1, '$take_nth'(Next, Index, Ys, X, Rest).

select(X, [X|Rest], Rest).
select(X, [Y|Ys], [Y|Rest]) :- select(X, Ys, Rest).
selectchk(X, List, Rest) :- select(X, List, Others), !, Rest = Others.

select(X, [X|Rest], Y, [Y|Rest]).
select(X, [Z|Xs], Y, [Z|Ys]) :- select(X, Xs, Y, Ys).

permutation(Xs, Ys) :- same_length(Xs, Ys), '$permutation'(Xs, Ys).
'$permutation'([], []).
'$permutation'([X|Xs], [Y|Ys]) :- select(Y, [X|Xs], Rest), '$permutation'(Rest, Ys).

delete([], _, []).
delete([X|Xs], Unwanted, Kept) :-
    ( X \= Unwanted -> Kept = [X|Rest] ; Kept = Rest ), delete(Xs, Unwanted, Rest).

flatten(Nested, Flat) :- '$flatten'(Nested, Items, []), Flat = Items.
'$flatten'(X, Items, Rest) :-
    (   X == [] -> Items = Rest
    ;   nonvar(X), X = [Y|Ys] -> '$flatten'(Y, Items, Middle), '$flatten'(Ys, Middle, Rest)
    ;   Items = [X|Rest]
    ).

numlist(Low, High, List) :- Low =< High, findall(X, '$between'(Low, High, X), List).

sum_list(List, Sum) :- '$sum'(List, 0, Sum).
sumlist(List, Sum) :- sum_list(List, Sum).
'$sum'([], Sum, Sum).
'$sum'([X|Xs], Before, Sum) :- After is Before + X, '$sum'(Xs, After, Sum).

max_list([X|Xs], Max) :- First is X, foldl('$max', Xs, First, Max).
min_list([X|Xs], Min) :- First is X, foldl('$min', Xs, First, Min).
'$max'(X, Y, Max) :- Max is max(Y, X).
'$min'(X, Y, Min) :- Min is min(Y, X).
max_member(Max, List) :- sort(0, @>=, List, [Max|_]).
min_member(Min, List) :- msort(List, [Min|_]).

% Lists as sets.

subset([], _).
subset([X|Xs], Set) :- memberchk(X, Set), subset(Xs, Set).

subtract([], _, []).
subtract([X|Xs], Set, Kept) :-
    ( memberchk(X, Set) -> Kept = Rest ; Kept = [X|Rest] ), subtract(Xs, Set, Rest).

intersection([], _, []).
intersection([X|Xs], Set, Kept) :-
    ( memberchk(X, Set) -> Kept = [X|Rest] ; Kept = Rest ), intersection(Xs, Set, Rest).

union(Xs, Ys, Union) :- subtract(Xs, Ys, Own), append(Own, Ys, Union).

is_set(List) :- is_list(List), sort(List, Set), same_length(List, Set).

list_to_set(List, Set) :-
    foldl('$number_item', List, Numbered, 0, _),
    sort(1, @<, Numbered, Firsts), sort(2, @<, Firsts, InOrder), pairs_keys(InOrder, Set).
'$number_item'(X, X-N, N, Next) :- Next is N + 1.

% Calling a goal on each item.

maplist(Goal, As) :- '$map'(As, Goal).
maplist(Goal, As, Bs) :- '$map'(As, Bs, Goal).
maplist(Goal, As, Bs, Cs) :- '$map'(As, Bs, Cs, Goal).
maplist(Goal, As, Bs, Cs, Ds) :- '$map'(As, Bs, Cs, Ds, Goal).
'$map'([], _).
'$map'([A|As], Goal) :- call(Goal, A), '$map'(As, Goal).
'$map'([], [], _).
'$map'([A|As], [B|Bs], Goal) :- call(Goal, A, B), '$map'(As, Bs, Goal).
'$map'([], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], Goal) :- call(Goal, A, B, C), '$map'(As, Bs, Cs, Goal).
'$map'([], [], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :- call(Goal, A, B, C, D), '$map'(As, Bs, Cs, Ds, Goal).

foldl(Goal, As, Start, End) :- '$fold'(As, Goal, Start, End).
foldl(Goal, As, Bs, Start, End) :- '$fold'(As, Bs, Goal, Start, End).
'$fold'([], _, End, End).
'$fold'([A|As], Goal, Old, End) :- call(Goal, A, Old, New), '$fold'(As, Goal, New, End).
'$fold'([], [], _, End, End).
'$fold'([A|As], [B|Bs], Goal, Old, End) :- call(Goal, A, B, Old, New), '$fold'(As, Bs, Goal, New, End).

include(Test, List, In) :- '$partition'(List, Test, In, _).
exclude(Test, List, Out) :- '$partition'(List, Test, _, Out).
partition(Test, List, In, Out) :- '$partition'(List, Test, In, Out).
'$partition'([], _, [], []).
'$partition'([X|Xs], Test, In, Out) :-
    ( call(Test, X) -> In = [X|Ins], Out = Outs ; In = Ins, Out = [X|Outs] ),
    '$partition'(Xs, Test, Ins, Outs).

convlist(Goal, As, Bs) :- '$convert'(As, Bs, Goal).
'$convert'([], [], _).
'$convert'([A|As], Bs, Goal) :-
    ( call(Goal, A, B) -> Bs = [B|Rest] ; Bs = Rest ), '$convert'(As, Rest, Goal).

% A merge sort that keeps the first of two items that compare as =.
predsort(Compare, List, Sorted) :-
    length(List, Length),
    (   Length < 2 -> Sorted = List
    ;   Half is Length // 2, length(Front, Half), append(Front, Back, List),
        predsort(Compare, Front, Xs), predsort(Compare, Back, Ys), '$merge'(Xs, Ys, Compare, Sorted)
    ).

'$merge'([], Ys, _, Ys) :- !.
'$merge'(Xs, [], _, Xs) :- !.
'$merge'([X|Xs], [Y|Ys], Compare, Merged) :-
    call(Compare, Order, X, Y), !,
    (   Order == (<) -> Merged = [X|Rest], '$merge'(Xs, [Y|Ys], Compare, Rest)
    ;   Order == (>) -> Merged = [Y|Rest], '$merge'([X|Xs], Ys, Compare, Rest)
    ;   Order == (=), '$merge'([X|Xs], Ys, Compare, Merged)
    ).

% Pairs.

pairs_keys_values([], [], []).
pairs_keys_values([K-V|Pairs], [K|Ks], [V|Vs]) :- pairs_keys_values(Pairs, Ks, Vs).
pairs_keys(Pairs, Keys) :- pairs_keys_values(Pairs, Keys, _).
pairs_values(Pairs, Values) :- pairs_keys_values(Pairs, _, Values).

transpose_pairs(Pairs, Sorted) :-
    pairs_keys_values(Pairs, Ks, Vs), pairs_keys_values(Flipped, Vs, Ks), keysort(Flipped, Sorted).
map_list_to_pairs(Goal, Values, Pairs) :-
    maplist(Goal, Values, Keys), pairs_keys_values(Pairs, Keys, Values).

group_pairs_by_key([], []).
group_pairs_by_key([K-V|Pairs], [K-[V|Vs]|Groups]) :-
    '$same_key'(Pairs, K, Vs, Rest), group_pairs_by_key(Rest, Groups).
'$same_key'([K-V|Pairs], Key, Values, Rest) :- K == Key, !,
    Values = [V|Vs], '$same_key'(Pairs, Key, Vs, Rest).
'$same_key'(Rest, _, [], Rest).

clumped(Items, Counts) :-
    pairs_keys(Pairs, Items), group_pairs_by_key(Pairs, Groups), maplist('$count', Groups, Counts).
'$count'(Key-Values, Key-Count) :- length(Values, Count).

% Ordered sets.

list_to_ord_set(List, Set) :- sort(List, Set).
ord_empty([]).
ord_memberchk(X, [Y|Ys]) :- ( X == Y -> true ; X @> Y, ord_memberchk(X, Ys) ).
ord_union(Xs, Ys, Union) :- append(Xs, Ys, All), sort(All, Union).
ord_union(Sets, Union) :- append(Sets, All), sort(All, Union).
ord_intersection(Xs, Ys, Both) :- '$ord_split'(Xs, Ys, Both, _).
ord_subtract(Xs, Ys, Own) :- '$ord_split'(Xs, Ys, _, Own).
ord_subset(Xs, Ys) :- '$ord_split'(Xs, Ys, _, []).
ord_disjoint(Xs, Ys) :- '$ord_split'(Xs, Ys, [], _).
ord_add_element(Set, X, Larger) :- sort([X|Set], Larger).
ord_del_element(Set, X, Smaller) :- ord_subtract(Set, [X], Smaller).

'$ord_split'([], _, [], []).
'$ord_split'([X|Xs], Set, Both, Own) :-
    (   Set = [Y|Ys], X @> Y -> '$ord_split'([X|Xs], Ys, Both, Own)
    ;   Set = [Y|Ys], X == Y -> Both = [X|Rest], '$ord_split'(Xs, Ys, Rest, Own)
    ;   Own = [X|Rest], '$ord_split'(Xs, Set, Both, Rest)
    ).

% Association trees: AVL trees t(Key, Value, Height, Left, Right), with t for the empty one.

empty_assoc(t).

get_assoc(Key, t(K, V, _, Left, Right), Value) :-
    ( Key == K -> Value = V ; Key @< K -> get_assoc(Key, Left, Value) ; get_assoc(Key, Right, Value) ).

put_assoc(Key, Tree, Value, New) :- '$put'(Key-Value, Tree, New).
list_to_assoc(Pairs, Tree) :- foldl('$put', Pairs, t, Tree).

'$put'(Key-Value, t, New) :- !, New = t(Key, Value, 1, t, t).
'$put'(Key-Value, t(K, V, Height, Left, Right), New) :-
    (   Key == K -> New = t(K, Value, Height, Left, Right)
    ;   Key @< K -> '$put'(Key-Value, Left, Grown), '$balance'(K, V, Grown, Right, New)
    ;   '$put'(Key-Value, Right, Grown), '$balance'(K, V, Left, Grown, New)
    ).

'$balance'(K, V, Left, Right, Tree) :-
    '$height'(Left, L), '$height'(Right, R),
    (   L > R + 1
    ->  Left = t(K1, V1, _, A, B),
        (   '$height'(A, Outer), B = t(K2, V2, Inner, B1, B2), Inner > Outer
        ->  '$tree'(K1, V1, A, B1, X), '$tree'(K, V, B2, Right, Y), '$tree'(K2, V2, X, Y, Tree)
        ;   '$tree'(K, V, B, Right, Y), '$tree'(K1, V1, A, Y, Tree)
        )
    ;   R > L + 1
    ->  Right = t(K1, V1, _, A, B),
        (   '$height'(B, Outer), A = t(K2, V2, Inner, A1, A2), Inner > Outer
        ->  '$tree'(K, V, Left, A1, X), '$tree'(K1, V1, A2, B, Y), '$tree'(K2, V2, X, Y, Tree)
        ;   '$tree'(K, V, Left, A, X), '$tree'(K1, V1, X, B, Tree)
        )
    ;   '$tree'(K, V, Left, Right, Tree)
    ).

'$tree'(K, V, Left, Right, t(K, V, Height, Left, Right)) :-
    '$height'(Left, L), '$height'(Right, R), Height is max(L, R) + 1.
'$height'(t, 0).
'$height'(t(_, _, Height, _, _), Height).

assoc_to_list(Tree, Pairs) :- '$in_order'(Tree, Pairs, []).
assoc_to_keys(Tree, Keys) :- assoc_to_list(Tree, Pairs), pairs_keys(Pairs, Keys).
assoc_to_values(Tree, Values) :- assoc_to_list(Tree, Pairs), pairs_values(Pairs, Values).
gen_assoc(Key, Tree, Value) :- assoc_to_list(Tree, Pairs), member(Key-Value, Pairs).
'$in_order'(t, Pairs, Pairs).
'$in_order'(t(K, V, _, Left, Right), Pairs, Rest) :-
    '$in_order'(Left, Pairs, [K-V|Middle]), '$in_order'(Right, Middle, Rest).
