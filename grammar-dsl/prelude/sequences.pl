% The solutions of a goal as a sequence: taking some, ordering them, and doing something for each.

limit(Count, Goal) :-
    (   ( Count == inf ; Count == infinite ) -> call(Goal)
    ;   Count > 0, '$numbered'(Goal, Nth), ( Nth == Count -> ! ; true )
    ).

offset(Count, Goal) :- '$natural'(Count), '$numbered'(Goal, Nth), Nth > Count.

call_nth(Goal, Nth) :-
    (   var(Nth) -> '$numbered'(Goal, Found), Nth = Found
    ;   must_be(nonneg, Nth), Nth > 0, '$numbered'(Goal, Found), Found == Nth, !
    ).

'$numbered'(Goal, Nth) :-
    functor(Counter, count, 1), nb_setarg(1, Counter, 0),
    call(Goal),
    arg(1, Counter, Before), Nth is Before + 1, nb_setarg(1, Counter, Nth).

distinct(Goal) :- distinct(Goal, Goal).
distinct(Witness, Goal) :-
    flag('$distinct', Call, Call + 1), '$dynamic'('$seen'(_, _, _)),
    (   call(Goal), '$variant_hash'(Call-Witness, Hash),
        \+ ( clause('$seen'(Hash, Call, Earlier), true), Earlier =@= Witness ),
        assertz('$seen'(Hash, Call, Witness))
    ;   retractall('$seen'(_, Call, _)), fail
    ).

% Each key is asc(Term) or desc(Term). Sorting is stable, so the last key is sorted by first.
order_by(Keys, Goal) :-
    must_be(list, Keys), term_variables(Keys-Goal, Variables),
    findall(Keys-Variables, Goal, Found), length(Keys, Count),
    '$order'(Count, Keys, Found, Sorted), member(Keys-Variables, Sorted).

'$order'(0, _, Sorted, Sorted) :- !.
'$order'(Index, Keys, Found, Sorted) :-
    nth1(Index, Keys, Key),
    ( Key = asc(_) -> Order = (@=<) ; Key = desc(_) -> Order = (@>=) ; domain_error(order_specifier, Key) ),
    map_list_to_pairs('$nth_key'(Index), Found, Pairs), sort(1, Order, Pairs, InOrder),
    pairs_values(InOrder, Next), Earlier is Index - 1, '$order'(Earlier, Keys, Next, Sorted).
'$nth_key'(Index, Keys-_, Key) :- nth1(Index, Keys, Key).

group_by(By, Template, Goal, Bag) :-
    term_variables(By, Kept), term_variables(Kept-Goal, All), append(Kept, Others, All),
    bagof(Template, Others^Goal, Bag).

% The solutions wait as facts until there are enough of them, or no more.
findnsols(Count, Template, Goal, Batch) :- findnsols(Count, Template, Goal, Batch, []).
findnsols(Count, Template, Goal, Batch, Tail) :-
    '$natural'(Count), copy_term(Template-Goal, Own-Copy),
    flag('$findnsols', Call, Call + 1), '$dynamic'('$found'(_, _)),
    (   Count == 0 -> true
    ;   '$level'(Before), '$numbered'(Copy, Nth), '$level'(After),
        assertz('$found'(Call, Own)), Nth mod Count =:= 0,
        ( After == Before -> ! ; true )
    ;   true
    ),
    findall(Each, retract('$found'(Call, Each)), Batch, Tail).

% The goals form a conjunction. They share the variables that the generator does not have.
foreach(Generator, Goal) :-
    '$instances'(Generator, Goal, Goals), maplist(call, Goals).

'$instances'(Generator, Term, Instances) :-
    term_variables(Generator, Own), term_variables(Own-Term, All), append(Own, Shared, All),
    findall(Shared-Term, Generator, Pairs), pairs_keys_values(Pairs, Copies, Instances),
    maplist(=(Shared), Copies).

aggregate_all(How, Discriminator, Goal, Result) :-
    findall(Discriminator-How, Goal, Pairs), sort(Pairs, Set), pairs_values(Set, All),
    '$aggregate'(How, All, Result).
aggregate(How, Discriminator, Goal, Result) :-
    setof(Discriminator-How, Goal, Set), pairs_values(Set, All), '$aggregate'(How, All, Result).

% Cleaning up. A cut cannot be seen from here, so it skips the cleanup of a goal that it prunes.

call_cleanup(Goal, Cleanup) :- setup_call_cleanup(true, Goal, Cleanup).
setup_call_cleanup(Setup, Goal, Cleanup) :-
    once(Setup),
    (   '$level'(Before),
        catch(Goal, Ball, ( ignore(catch(Cleanup, _, true)), throw(Ball) )),
        '$level'(After),
        ( After == Before -> !, ignore(Cleanup) ; true )
    ;   ignore(Cleanup), fail
    ).

catch_with_backtrace(Goal, Catcher, Recovery) :- catch(Goal, Catcher, Recovery).
