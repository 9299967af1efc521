"""Plain goals against SWI-Prolog, and packed outputs against none."""

import json
import tempfile
from pathlib import Path

from timing import kakari, run, table

GOALS = """
app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
nrev([], []).
nrev([H|T], R) :- nrev(T, S), app(S, [H], R).

place([], Qs, Qs).
place(Free, Placed, Qs) :- pick(Q, Free, Rest), safe(Placed, Q, 1), place(Rest, [Q|Placed], Qs).
pick(X, [X|T], T).
pick(X, [H|T], [H|R]) :- pick(X, T, R).
safe([], _, _).
safe([P|Ps], Q, D) :- Q =\\= P + D, Q =\\= P - D, E is D + 1, safe(Ps, Q, E).

naive_reverse :- numlist(1, 30, L), ( between(1, 60000, _), nrev(L, _), fail ; true ).
queens :- numlist(1, 11, L), aggregate_all(count, place(L, [], _), 2680).
database :-
    forall(between(1, 200000, I), assertz(fact(I, x))),
    forall(between(1, 200000, I), fact(I, _)),
    forall(between(1, 200000, I), retract(fact(I, _))).

garbage :- churn(2000000, []).
churn(0, _) :- !.
churn(N, _) :- app([a, b, c, d, e, f, g, h], [N], L), M is N - 1, churn(M, L).
"""

ATTACHMENT = {
    "no arguments": """
        s --> np, vp.  vp --> v, np.  vp --> vp, pp.  np --> np, pp.  pp --> p, np.
        np --> [kim].  np --> [owls].  v --> [saw].  p --> [near].
    """,
    "trees": """
        s(s(N, V)) --> np(N), vp(V).  vp(vp(V, N)) --> v(V), np(N).  vp(vp(V, P)) --> vp(V), pp(P).
        np(np(N, P)) --> np(N), pp(P).  pp(pp(P, N)) --> p(P), np(N).
        np(np(kim)) --> [kim].  np(np(owls)) --> [owls].  v(v(saw)) --> [saw].  p(p(near)) --> [near].
    """,
    "lambda terms": r"""
        s{sem: <N(V)>} --> np{sem: N}, vp{sem: V}.
        vp{sem: <V(N)>} --> v{sem: V}, np{sem: N}.
        vp{sem: <\x.(V(x) & P(x))>} --> vp{sem: V}, pp{sem: P}.
        np{sem: <\Q.N(\x.(P(x) & Q(x)))>} --> np{sem: N}, pp{sem: P}.
        pp{sem: <P(N)>} --> p{sem: P}, np{sem: N}.
        np{sem: <\Q.Q(kim)>} --> [kim].
        np{sem: <\Q.exists x.(owl(x) & Q(x))>} --> [owls].
        v{sem: <\N x.N(\y.see(x,y))>} --> [saw].
        p{sem: <\N x.N(\y.near(x,y))>} --> [near].
    """,
}
PHRASES = 30
SENTENCES = 200


def goals(folder: Path) -> None:
    program = folder / "goals.pl"
    program.write_text(GOALS)
    rows = []
    for goal in ("naive_reverse", "queens", "database", "garbage"):
        ours = kakari("query", program, goal, "--max-inferences", "1000000000", repeat=3)
        assert ours.out == "true\n", ours
        theirs = run("swipl", "-q", "-g", goal, "-t", "halt", program, repeat=3)
        times = (ours.cpu_seconds, theirs.cpu_seconds, ours.cpu_seconds / theirs.cpu_seconds)
        rows.append([goal.replace("_", " "), *(f"{time:.2f}" for time in times)])
    table("Plain goals", ["goal", "kakari, s", "SWI-Prolog, s", "ratio"], rows)


def attachment(folder: Path) -> None:
    """One sentence shows what a user waits for; many show the cost without the start-up."""
    sentence = "kim saw owls" + " near owls" * PHRASES
    grammar, batch = folder / "attachment.dcg", folder / "attachment.txt"
    batch.write_text(f"{sentence}\n" * SENTENCES)
    rows: list[list[str]] = []
    plain: list[float] = []
    for name, text in ATTACHMENT.items():
        grammar.write_text(text)
        options = ("--format", "json", "--jobs", "1")
        one = kakari("parse", grammar, sentence, *options, repeat=21)
        many = kakari("parse", grammar, *options, stdin=batch, repeat=3)
        times = [one.cpu_seconds, many.cpu_seconds / SENTENCES]
        plain = plain or times
        cells = (f"{time * 1000:.2f} ({time / base:.1f}x)" for time, base in zip(times, plain))
        rows.append([name, json.loads(one.out)["count"], *cells])
    table(
        f"The count and the first tree with {PHRASES} prepositional phrases",
        ["grammar", "parses", "whole command, ms", "a sentence in a batch, ms"],
        rows,
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for benchmark in (goals, attachment):
            benchmark(Path(folder))
