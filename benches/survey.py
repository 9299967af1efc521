#!/usr/bin/env python3
"""Compare kakari with SWI-Prolog on other people's DCG programs.

usage: benches/survey.py FOLDER [FIRST [COUNT]]

FOLDER holds a checkout of each repository. From each, the files with a `-->` are taken in a seeded
order, as long as SWI-Prolog loads them with no error and survey_goals.pl finds goals for them.
COUNT of them are compared, from the FIRST on; the defaults are 2 and 0. Files that use constraint
solvers, files, other programs or the network are passed over unread, and so are files that load
them. Even so, this runs the programs: use it only on checkouts that you trust.
"""

import itertools
import random
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from timing import KAKARI, ROOT, table

SUFFIXES = (".pl", ".pro", ".prolog", ".P")
OUTSIDE = re.compile(
    r"library\(\s*(clp|chr|http|socket|process|pengines|pce|jpl|semweb|thread)"
    r"|\b(open|see|tell|shell|process_create|delete_file|qsave_program|\w*_from_file|\w*_to_file"
    r"|read_file_\w+|load_foreign_library|thread_create|tcp_\w+)\("
)
LOADS = re.compile(r":-\s*((?:\[|use_module|consult|ensure_loaded|include|reexport)[^\n]*)")
MAX_SOLUTIONS = 20
TIMEOUT_SECONDS = 30
HEADING = "\n?- "
SWIPL = ["swipl", "-q", "-f", "none", "--no-packs"]


@dataclass(frozen=True)
class Program:
    path: Path
    goals: list[str]
    # What SWI-Prolog printed for each goal.
    expected: list[str]


def execute(command: Sequence[str | Path], folder: Path) -> tuple[str, str]:
    """What a command printed on standard output and on standard error."""
    try:
        done = subprocess.run(
            command,
            check=False,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=TIMEOUT_SECONDS,
            env={"LC_ALL": "C.UTF-8", "PATH": "/usr/local/bin:/usr/bin:/bin"},
        )
    except subprocess.TimeoutExpired:
        return "", "timed out"
    return done.stdout.decode(errors="replace"), done.stderr.decode(errors="replace")


def stays_inside(path: Path, files: Sequence[Path], seen: set[Path]) -> bool:
    """Whether neither a file nor any that it may load reaches outside the program."""
    seen.add(path)
    text = path.read_text(errors="replace")
    if OUTSIDE.search(text):
        return False
    names = set(re.findall(r"\w+", " ".join(LOADS.findall(text))))
    loaded = [other for other in files if other.stem in names]
    return all(other in seen or stays_inside(other, files, seen) for other in loaded)


def reporter(goals: Sequence[str]) -> str:
    """One goal that prints a heading for each goal, and then its first solutions."""
    parts = [
        f"\\+ \\+ (nl, write('?- '), flag(survey, _, 1), _Goal = ({goal}),"
        f" ignore((call(_Goal), copy_term_nat(_Goal, _Copy), write_canonical(_Copy), nl,"
        f" flag(survey, _Nth, _Nth + 1), _Nth >= {MAX_SOLUTIONS})))"
        for goal in goals
    ]
    return ", ".join([*parts, "nl, write('?- ')"])


def sections(printed: str) -> list[str]:
    """What each goal that ended has printed, with one name for all unnamed variables."""
    return re.sub(r"\b_(G?\d+|[A-Z]\d*)\b", "_", printed).split(HEADING)[1:-1]


def programs(repository: Path) -> Iterator[Program]:
    paths = sorted(repository.rglob("*"))
    files = [path for path in paths if path.suffix in SUFFIXES and path.is_file()]
    candidates = [path for path in files if b"-->" in path.read_bytes()]
    random.Random(repository.name).shuffle(candidates)
    for path in candidates:
        if not stays_inside(path, files, set()):
            continue
        script = ROOT / "benches" / "survey_goals.pl"
        printed, _ = execute([*SWIPL, script, "--", path.name], path.parent)
        goals = list(dict.fromkeys(re.findall(r"^goal: (.*)$", printed, re.MULTILINE)))
        load = f"load_files({path.name!r}, [])"
        printed, _ = execute([*SWIPL, "-g", load, "-g", reporter(goals), "-t", "halt"], path.parent)
        expected = sections(printed)
        if goals and len(expected) == len(goals):
            yield Program(path, goals, expected)


def verdict(program: Program) -> str:
    """Compare one program, and print its first difference."""
    command: list[str | Path] = [KAKARI, "query", program.path.name, reporter(program.goals)]
    printed, said = execute(command, program.path.parent)
    found = sections(printed)
    for index, expected in enumerate(program.expected):
        heading = f"{program.path}\n?- {program.goals[index]}."
        if index == len(found):
            print(f"{heading}\n{said[max(said.find('error'), 0) :][:600]}\n")
            return "stopped with a message"
        if found[index] != expected:
            print(f"{heading}\nSWI-Prolog: {expected[:600]}\nkakari: {found[index][:600]}\n")
            return "other solutions"
    return "the same solutions"


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    first = int(sys.argv[2]) if len(sys.argv) > 2 else 0
    count = int(sys.argv[3]) if len(sys.argv) > 3 else 2

    verdicts: Counter[str] = Counter()
    sizes: Counter[str] = Counter()
    for repository in sorted(Path(sys.argv[1]).resolve().iterdir()):
        taken = list(itertools.islice(programs(repository), first, first + count))
        verdicts.update(verdict(program) for program in taken)
        sizes.update(repositories=int(bool(taken)), programs=len(taken))
        sizes.update(goals=sum(len(program.goals) for program in taken))

    title = ", ".join(f"{number} {name}" for name, number in sizes.items())
    table(title, ["result", "programs"], [[name, str(n)] for name, n in verdicts.most_common()])


if __name__ == "__main__":
    main()
