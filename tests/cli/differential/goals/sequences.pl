?- limit(2, member(X, [a, b, c])).
?- limit(0, true).
?- limit(3, ( repeat, member(X, [a, b]) )).
?- offset(1, member(X, [a, b, c])).
?- call_nth(member(X, [a, b]), N).
?- call_nth(between(1, inf, X), 5).
?- limit(2, member(X, [a, b, c])), limit(2, member(Y, [1, 2, 3])).
?- findnsols(2, _X, member(_X, [a, b, c]), L).
?- findnsols(2, _X, member(_X, [a, b]), L).
?- findnsols(2, _, fail, L).
?- findnsols(3, _X, between(1, inf, _X), L), !.
