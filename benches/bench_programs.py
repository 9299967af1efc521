#!/usr/bin/env python3
"""CHAT-80 and Attempto's parser, unchanged, in kakari and in SWI-Prolog.

usage: benches/bench_programs.py CHAT80 APE

CHAT80 is a copy of JanWielemaker/chat80. APE is one of Attempto/APE in which `make plp` has been
run. This builds and fetches nothing, and writes to neither folder. Each time is the CPU time of a
whole process, so it includes loading. It exits with 1 if any answer differs.
"""

import sys
import tempfile
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

from timing import KAKARI, kakari, run, table

# Each answer is one line that begins with this.
MARK = "answer "

SHOW = f"""
show(Term) :- \\+ \\+ ( numbervars(Term, 0, _), write('{MARK}'), writeq(Term), nl ).
"""

CHAT = """
:- use_module('{folder}/prolog/chat80').
main(Rounds) :-
    forall(( between(1, Rounds, _), chat_example(Number, Question, _) ),
           ( chat_process(Question, Answer) -> show(Number-Answer) ; show(Number-none) )).
"""

APE = """
:- use_module('{folder}/prolog/parser/ace_to_drs').
:- style_check(-singleton).
:- consult('{folder}/tests/acetexts').
main :-
    forall(text_drs_eval(_, Number, Text, _, _, _, _, _),
           (   acetext_to_drs(Text, _, Trees, Drs, Messages)
           ->  show(result(Number, Trees, Drs, Messages))
           ;   show(Number-none)
           )).
"""

SWIPL = ("env", "LC_ALL=C.UTF-8", "swipl", "-q", "-t", "halt")

# APE's tests together take more than the default limit, which is meant for one sentence.
MAX_INFERENCES = str(10**11)


@dataclass(frozen=True)
class Work:
    name: str
    program: Path
    goal: str
    repeat: int


def answers(output: str) -> list[str]:
    return [line for line in output.splitlines() if line.startswith(MARK)]


def compare(work: Work) -> tuple[list[str], bool]:
    """A row of the table, and whether all the answers are the same."""
    limit = ("--max-inferences", MAX_INFERENCES)
    ours = kakari("query", *limit, work.program, work.goal, repeat=work.repeat)
    theirs = run(*SWIPL, "-g", work.goal, work.program, repeat=work.repeat)
    pairs = list(zip_longest(answers(ours.out), answers(theirs.out)))
    if not pairs:
        sys.exit(f"{work.name} gave no answers:\n{theirs.err}")

    different = [pair for pair in pairs if pair[0] != pair[1]]
    if different:
        our_answer, their_answer = different[0]
        print(f"{work.name}:\n  kakari: {our_answer}\n  swipl:  {their_answer}", file=sys.stderr)
    row = [
        work.name,
        f"{len(pairs) - len(different)} of {len(pairs)}",
        f"{ours.cpu_seconds:.2f} s",
        f"{theirs.cpu_seconds:.2f} s",
        f"{ours.cpu_seconds / theirs.cpu_seconds:.2f}",
    ]
    return row, not different


def measure(chat_folder: Path, ape_folder: Path) -> bool:
    """Print the table, and say whether all the answers are the same."""
    for needed in (
        KAKARI,
        chat_folder / "prolog" / "chat80.pl",
        ape_folder / "prolog" / "parser" / "grammar.plp",
    ):
        if not needed.exists():
            sys.exit(f"{needed} is missing\n\n{__doc__}")

    with tempfile.TemporaryDirectory() as scratch:
        chat = Path(scratch) / "chat.pl"
        chat.write_text(CHAT.format(folder=chat_folder.resolve()) + SHOW)
        ape = Path(scratch) / "ape.pl"
        ape.write_text(APE.format(folder=ape_folder.resolve()) + SHOW)
        results = [
            compare(Work("CHAT-80, its 23 questions", chat, "main(1)", repeat=9)),
            compare(Work("the same, 100 times", chat, "main(100)", repeat=3)),
            compare(Work("APE, the texts of its tests", ape, "main", repeat=3)),
        ]

    header = ["work", "same answers", "kakari", "SWI-Prolog", "ratio"]
    table("Prolog programs, loading included", header, [row for row, _ in results])
    return all(is_same for _, is_same in results)


def main() -> None:
    """What `run.py` calls, which has no folders to give."""
    print("\nbench_programs.py needs the folders of CHAT-80 and APE: run it by itself.")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    sys.exit(0 if measure(Path(sys.argv[1]), Path(sys.argv[2])) else 1)
