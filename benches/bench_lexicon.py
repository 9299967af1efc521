"""UniMorph's Icelandic paradigms: loading and packing them, and parsing their syncretic forms."""

import collections
import random
import tempfile
from pathlib import Path

from timing import DATA, kakari, swipl_seconds, table

LEXICON = DATA / "lexicons" / "isl"
# A verb with up to three noun phrases in any order, each perhaps with genitives after it.
GRAMMAR = """
s --> any_order([np{case: nom, number: N}, v{person: 3, number: N},
                 opt(np{case: acc}), opt(np{case: dat})]).
np{case: C, number: N} --> n{case: C, number: N}, opt(np{case: gen}).
"""
LENGTHS = (4, 8, 16)
SENTENCES_OF_EACH_LENGTH = 500
# A form counts as syncretic if it has at least this many rows.
MIN_ROWS = 3


def loading(folder: Path) -> None:
    atis = swipl_seconds("atis")["parse"]
    packed = folder / "isl.lex"
    conversion = kakari("convert", LEXICON, "--pack", repeat=3)
    packed.write_text(conversion.out, encoding="utf-8")
    runs = {
        "loading": kakari("parse", LEXICON, "--count", repeat=3),
        "loading with --pack": kakari("parse", LEXICON, "--count", "--pack", repeat=3),
        "convert --pack": conversion,
        "loading what that wrote": kakari("parse", packed, "--count", repeat=3),
    }
    rows = [
        [name, f"{run.cpu_seconds:.2f}", f"{run.cpu_seconds / atis:.2f}", f"{run.peak_mb:.0f}"]
        for name, run in runs.items()
    ]
    header = ["work", "CPU s", "times SWI-Prolog's ATIS (target 1)", "MB (target 200)"]
    table(f"Icelandic, packed into {conversion.out.count(' := '):,} entries", header, rows)


def syncretic_forms(part_of_speech: str, needed_tag: str) -> list[str]:
    """The syncretic forms of a part of speech that have `needed_tag` in some row."""
    bundles = collections.defaultdict(list)
    for row in LEXICON.read_text(encoding="utf-8").splitlines():
        if row:
            _, form, tags = row.split("\t")
            if tags.split(";")[0] == part_of_speech:
                bundles[form].append(tags.split(";"))
    return [
        form
        for form, rows in bundles.items()
        if len(rows) >= MIN_ROWS and any(needed_tag in tags for tags in rows)
    ]


def random_sentences(length: int) -> str:
    """A nominative, a verb, and then nouns that may be genitives, among other cases."""
    subjects = syncretic_forms("N", "NOM")
    verbs = syncretic_forms("V", "3")
    nouns = syncretic_forms("N", "GEN")
    generator = random.Random(length)
    lines = []
    for _ in range(SENTENCES_OF_EACH_LENGTH):
        start = [generator.choice(subjects), generator.choice(verbs)]
        lines.append(" ".join(start + generator.choices(nouns, k=length - len(start))) + "\n")
    return "".join(lines)


def parsing(folder: Path) -> None:
    grammar = folder / "clause.dcg"
    grammar.write_text(GRAMMAR, encoding="utf-8")
    sentences = folder / "sentences"

    def measure(*options: str) -> list[str]:
        """The parses of all the sentences, and the milliseconds for that without loading."""
        common = ["--input", "words", "--count", "--stats", "--jobs", "1"]
        run = kakari(
            "parse", grammar, "--lexicon", LEXICON, *common, *options, stdin=sentences, repeat=3
        )
        parses = sum(map(int, run.out.split()))
        return [f"{parses:,}", f"{1000 * float(run.err.split()[-2]):.0f}"]

    rows = []
    for length in LENGTHS:
        sentences.write_text(random_sentences(length), encoding="utf-8")
        rows.append([str(length), *measure(), *measure("--pack")])
    header = ["words", "parses", "ms", "parses, packed", "ms, packed"]
    table(f"{SENTENCES_OF_EACH_LENGTH} sentences of syncretic forms", header, rows)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        loading(Path(folder))
        parsing(Path(folder))
