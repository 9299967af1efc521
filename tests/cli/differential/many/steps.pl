% Twenty words can be read in steps of one and two in 10,946 ways. Each has a number of its own.
steps(0) --> [].
steps(N) --> [a], steps(M), { N is 2 * M + 1 }.
steps(N) --> [a, a], steps(M), { N is 4 * M + 2 }.
walk(N) :- length(Words, 20), maplist(=(a), Words), phrase(steps(N), Words).
?- walk(N).
