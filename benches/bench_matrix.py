"""The 401 grammars of the Grammar Matrix's regression tests, against ACE.

Both systems load each grammar from its TDL, and write the MRS of every reading of its profile's
sentences. ACE does that in two processes, of which the first compiles the grammar. kakari does it
in one, so its time for loading is that of a further run with no sentences. Times are CPU times.

The environment variable ACE gives the path of ACE's binary.
"""

import os
import re
import shutil
import sys
import tarfile
import tempfile
from dataclasses import dataclass
from pathlib import Path

from timing import DATA, kakari, run, table

# The column of `i-input` in these profiles, and what a backslash and a letter stand for in it.
INPUT_COLUMN = 6
ESCAPES = {"s": "@", "n": " ", "\\": "\\"}


@dataclass
class Totals:
    """One system's work on all the grammars."""

    load_seconds: float = 0
    all_seconds: float = 0
    readings: int = 0

    def seconds(self) -> list[float]:
        return [self.load_seconds, self.all_seconds - self.load_seconds, self.all_seconds]


def sentences_of(grammar: Path) -> str:
    rows = (grammar / "gold" / "item").read_text(encoding="utf-8").splitlines()
    inputs = (row.split("@")[INPUT_COLUMN] for row in rows)
    text = "".join(f"{each}\n" for each in inputs if each)
    return re.sub(r"\\([sn\\])", lambda escape: ESCAPES[escape[1]], text)


def count_readings(output: str) -> int:
    return sum(line.startswith("[ LTOP") for line in output.splitlines())


def time_kakari(config: Path, sentences: Path, totals: Totals) -> None:
    command = ["parse", str(config), "--all", "--format", "mrs"]
    parsed = kakari(*command, stdin=sentences)
    totals.load_seconds += kakari(*command).cpu_seconds
    totals.all_seconds += parsed.cpu_seconds
    totals.readings += count_readings(parsed.out)


def time_ace(ace: str, config: Path, sentences: Path, totals: Totals) -> None:
    image = sentences.with_name("grammar.dat")
    compiled = run(ace, "-g", config, "-G", image)
    # ACE's status is 255 if a sentence has no parse. The count of readings shows any other fault.
    parsed = run("sh", "-c", '"$0" -g "$1" -T || true', ace, image, stdin=sentences)
    totals.load_seconds += compiled.cpu_seconds
    totals.all_seconds += compiled.cpu_seconds + parsed.cpu_seconds
    totals.readings += count_readings(parsed.out)


def main() -> None:
    ace = shutil.which(os.environ.get("ACE", "ace"))
    if ace is None:
        print("ACE is missing, so there are no ratios: set ACE to its path", file=sys.stderr)
    # ACE reads its input by the locale.
    os.environ["LC_ALL"] = "C.UTF-8"

    ours = Totals()
    theirs = Totals()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with tarfile.open(DATA / "delphin" / "matrix.tar.xz") as archive:
            archive.extractall(folder)
        sentences = folder / "sentences.txt"
        for grammar in sorted((folder / "matrix").iterdir()):
            config = grammar / "ace" / "config.tdl"
            sentences.write_text(sentences_of(grammar), encoding="utf-8")
            time_kakari(config, sentences, ours)
            if ace:
                time_ace(ace, config, sentences, theirs)

    rows = [["kakari", *(f"{each:.1f} s" for each in ours.seconds()), str(ours.readings)]]
    if ace:
        rows.append(["ACE", *(f"{each:.1f} s" for each in theirs.seconds()), str(theirs.readings)])
        pairs = zip(ours.seconds(), theirs.seconds(), strict=True)
        rows.append(["ratio", *(f"{own / peer:.2f}" for own, peer in pairs), ""])
    table("The Matrix grammars", ["", "loading", "parsing", "both", "readings"], rows)
