% Equal facts and equal rules each give their own solutions: 6 * 6 * 6 * 6 * 3 * 3 = 11,664 in all.
sentence(Last) --> noun(_), noun(_), noun(_), noun(_), noun(_), noun(Last).
noun(N) --> [W], { known(W, N) }.
noun(N) --> [owls], { known(owls, N) }.
known(owls, 1). known(owls, 2). known(owls, 1).
known(mice, 3). known(mice, 3). known(mice, 4).
?- phrase(sentence(N), [owls, mice, owls, owls, mice, owls]).
