"""Packed disjunction: many independent choices, Takahashi, Tanida and Tashiro's table 5, packed
against multiplied-out lexicons, the three strengths of `--check`, and loading large lexicons.

The parser remembers its steps from one sentence to the next, so every time is that of a first pass:
a new process reads each sentence once. Times are those of `--stats`, which leave out loading.
"""

import json
import math
import random
import re
import statistics
import tempfile
from pathlib import Path

from timing import ROOT, kakari, large_grammar, table

EXAMPLES = ROOT / "examples"
JAPANESE = EXAMPLES / "japanese-verbs.dcg"
GERMAN = EXAMPLES / "german.dcg"
CORPORA = {
    "closed": EXAMPLES / "japanese-verbs.txt",
    "open": EXAMPLES / "japanese-verbs.held-out.txt",
}
FIRST = ["--expand", "--format", "category"]
EVERY = [*FIRST, "--all"]
TASKS = {"count parses": ["--count"], "best reading": FIRST}

ENTRIES = 200_000
AGREEMENT = "({case: (nom | acc), num: sg} | {case: gen, num: pl})"
# Each style's file name, first line, and line for one word, which has its number in the place of #.
LEXICONS = {
    "entries": ("plain.lex", "", f"w# := n{{stem: s#, agr: {AGREEMENT}, sem: (a# | b#)}}."),
    "entries with a template": (
        "template.lex",
        f"noun({{agr: {AGREEMENT}}}).",
        "w# := n{N, stem: s#} :- noun(N), (N.sem = a# | N.sem = b#).",
    ),
    "a table": ("table.tsv", "word\tcategory\tstem\tcase\tsem", "w#\tn\ts#\tnom|acc\ta#|b#"),
}


def parse_ms(grammar: Path, sentences: Path, *options: str | Path, repeat: int = 9) -> float:
    """The least of several runs, which is the one that other work disturbed least."""

    def once() -> float:
        said = kakari("parse", grammar, "--stats", *options, stdin=sentences).err
        return 1000 * float(re.findall(r"parse ([\d.]+) s", said)[-1])

    return min(once() for _ in range(repeat))


def in_turns(grammars: list[Path], sentences: Path, options: list[str]) -> list[float]:
    """Each grammar's time, as the mean of the quicker half of runs that take turns, so that a
    change in the machine's load falls on all alike."""
    rounds = [
        [parse_ms(each, sentences, *options, repeat=1) for each in grammars] for _ in range(30)
    ]
    return [statistics.mean(sorted(times)[:15]) for times in zip(*rounds, strict=True)]


def counts(grammar: Path, sentences: Path, *options: str) -> list[int]:
    printed = kakari("parse", grammar, "--count", *options, stdin=sentences).out
    return [int(count) for count in printed.split()]


def written(path: Path, lines: list[str]) -> Path:
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return path


def lines_of(path: Path) -> list[str]:
    lines = path.read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def independent(folder: Path) -> None:
    features = ", ".join(f"f{index}: (a @ 2 | b @ 1)" for index in range(30))
    grammar = written(folder / "wide.dcg", ["s --> plus(w).", f"x := w{{{features}}}."])
    rows = []
    for words in (1, 20):
        sentence = written(folder / "wide.txt", [" ".join(["x"] * words)])
        (readings,) = counts(grammar, sentence, "--expand")
        if readings != 2 ** (30 * words):
            raise SystemExit(f"{words} words have {readings} readings")
        best, count = (parse_ms(grammar, sentence, "--expand", *how) for how in ([], ["--count"]))
        rows.append([str(words), f"2^{30 * words}", f"{best:.1f}", f"{count:.1f}"])
    header = ["words", "readings", "best reading, ms", "count, ms"]
    table("Words with 30 independent disjunctions", header, rows)


def table_5(preferences: Path) -> None:
    rows = []
    for name, corpus in CORPORA.items():
        readings, given = counts(JAPANESE, corpus, "--expand"), ["--preferences", str(preferences)]
        first = parse_ms(JAPANESE, corpus, *given, *FIRST, "--check", "shallow")
        every, kasper = (
            parse_ms(JAPANESE, corpus, *given, *EVERY, "--check", check, repeat=1)
            for check in ("shallow", "kasper")
        )
        rows.append(
            [
                name,
                str(len(readings)),
                f"{sum(readings)} (median {statistics.median(readings):.0f})",
                *(f"{time:.0f}" for time in (first, every, kasper)),
                f"{first / every:.2%}",
                f"{first / kasper:.2%}",
            ]
        )
    header = ["data", "sentences", "readings", "first, ms", "all, ms", "kasper and all, ms"]
    ratios = ["first / all (target 1.5%)", "first / kasper and all (target 69%)"]
    table("Table 5; each time includes filling the chart", header + ratios, rows)


def rank(sentence: str, meaning: str, *options: str | Path) -> int | None:
    """The intended reading's place among all readings, from 1."""
    for how_many in (["--best", "200"], ["--all"]):
        printed = kakari("parse", JAPANESE, sentence, *FIRST, *how_many, *options).out
        readings = printed.replace(" ", "").splitlines()
        if f"s{{sem:{meaning}}}" in readings:
            return readings.index(f"s{{sem:{meaning}}}") + 1
    return None


def ranks(folder: Path, preferences: Path) -> None:
    intended = dict(line.split("\t") for line in lines_of(EXAMPLES / "japanese-verbs.intended"))
    rows = []
    for name, corpus in CORPORA.items():
        sentences = [sentence for sentence in lines_of(corpus) if sentence in intended]
        readings = counts(JAPANESE, written(folder / "labelled.txt", sentences), "--expand")
        columns: dict[str, list[int | None]] = {
            "readings": list(readings),
            "rank, as written": [rank(each, intended[each]) for each in sentences],
            "rank, trained": [
                rank(each, intended[each], "--preferences", preferences) for each in sentences
            ],
        }
        for what, numbers in columns.items():
            median = statistics.median(number or math.inf for number in numbers)
            shown = " ".join(str(number or "missing") for number in numbers)
            rows.append([name, what, shown, f"{median:g}"])
    table("The intended reading (model-labelled)", ["data", "", "by sentence", "median"], rows)


def multiplied_out(grammar: Path, folder: Path) -> tuple[Path, int, int]:
    """The grammar with one entry for each reading of each entry, and the two numbers of entries."""
    lexicon, entries, packed = grammar.with_suffix(".lex"), [], 0
    for category in sorted(set(re.findall(r":= (\w+)", "\n".join(lines_of(lexicon))))):
        answers = kakari("query", lexicon, f"phrase({category}, [Word])").out.splitlines()
        words = sorted({answer.removeprefix("Word = ").strip("'") for answer in answers})
        listed, start = written(folder / "words.txt", words), ["--start", category]
        packed += sum(counts(lexicon, listed, *start, "--input", "words"))
        options = [*start, "--input", "words", "--expand", "--all", "--format", "json"]
        for line in kakari("parse", lexicon, *options, stdin=listed).out.splitlines():
            answer = json.loads(line)
            for reading in answer["parses"]:
                weight = math.exp(reading["log_weight"])
                entries.append(f"'{answer['sentence']}' := {reading['category']} @ {weight:.9e}.")
    written(folder / lexicon.name, entries)
    return written(folder / grammar.name, lines_of(grammar)), packed, len(entries)


def packing(folder: Path, corpora: dict[Path, Path]) -> None:
    rows = []
    for grammar, corpus in corpora.items():
        plain, packed_entries, plain_entries = multiplied_out(grammar, folder)
        kinds = {"the example's": corpus}
        for count in ("70", "2000"):
            generated = kakari("generate", grammar, "--random", "--limit", count, "--seed", "1").out
            kinds[f"{count} random"] = written(folder / f"{count}.txt", generated.splitlines())
        for kind, sentences in kinds.items():
            parsed = [[count > 0 for count in counts(each, sentences)] for each in (grammar, plain)]
            if parsed[0] != parsed[1]:
                raise SystemExit(f"multiplying {grammar.name} out has changed its language")
            for task, options in TASKS.items():
                packed, multiplied = in_turns([grammar, plain], sentences, options)
                times = [f"{packed:.2f}", f"{multiplied:.2f}", f"{multiplied / packed:.2f}"]
                entries = f"{packed_entries} / {plain_entries}"
                rows.append([grammar.stem, entries, kind, task, *times])
    header = ["grammar", "entries", "sentences", "task", "packed, ms", "multiplied out, ms"]
    table("Packed entries", [*header, "times faster"], rows)


def strengths(corpora: dict[Path, Path]) -> None:
    rows = []
    for grammar, corpus in corpora.items():
        for task, options in TASKS.items():
            checks = ("shallow", "kasper", "full")
            times = [parse_ms(grammar, corpus, *options, "--check", check) for check in checks]
            rows.append([grammar.stem, task, *(f"{time:.1f}" for time in times)])
    table("The three strengths, ms", ["grammar", "task", "shallow", "kasper", "full"], rows)


def varied(kind: int, number: int) -> str:
    """An entry with two senses and four other features, which its kind chooses at random."""
    chance = random.Random(kind)
    values = [f"v{chance.randrange(9)}", "(a | b)", "(s# | t#)", "not(z)", "({p: a} | {q: b})"]
    features = (f"f{name}: {chance.choice(values)}" for name in sorted(chance.sample(range(30), 4)))
    return f"w# := n{{{', '.join(features)}, sem: (a# | b#)}}.".replace("#", str(number))


def loading(folder: Path) -> None:
    def cost(path: Path, repeat: int) -> tuple[float, float]:
        """The mean milliseconds for each megabyte, and the most megabytes of memory."""
        runs = [kakari("parse", path, "--stats") for _ in range(repeat)]
        seconds = (float(re.findall(r"load ([\d.]+) s", each.err)[-1]) for each in runs)
        return 1e9 * statistics.mean(seconds) / path.stat().st_size, max(it.peak_mb for it in runs)

    def against_commandtalk(path: Path) -> tuple[float, float, float]:
        """The milliseconds for each megabyte, their ratio to CommandTalk's, and the memory."""
        # Each turn takes about as long for both, so that both meet the machine's slow spells.
        turns = [(*cost(path, 1), cost(large_grammar("commandtalk")[0], 10)[0]) for _ in range(5)]
        ours, memory, theirs = (statistics.median(column) for column in zip(*turns, strict=True))
        return ours, ours / theirs, memory

    lexicons = {
        style: (name, [first, *(line.replace("#", str(number)) for number in range(ENTRIES))])
        for style, (name, first, line) in LEXICONS.items()
    }
    lexicons["entries of 300 kinds"] = (
        "kinds.lex",
        [varied(at % 300, at) for at in range(ENTRIES)],
    )
    lexicons["entries, few alike"] = ("unlike.lex", [varied(at, at) for at in range(ENTRIES)])
    rows = []
    for style, (name, lines) in lexicons.items():
        path = written(folder / name, lines)
        ours, ratio, memory = against_commandtalk(path)
        size = path.stat().st_size / 1e6
        rows.append([style, f"{size:.1f}", f"{ours:.0f}", f"{ratio:.1f}", f"{memory:.0f}"])
    header = ["style", "MB", "ms for each MB", "times CommandTalk's", "memory, MB"]
    table("200,000 disjunctive entries", header, rows)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        preferences = folder / "verbs.prefs"
        kakari("train", "preferences", CORPORA["closed"], "--grammar", JAPANESE, "-o", preferences)
        suite = lines_of(GERMAN.with_suffix(".suite"))
        german = [re.sub(r"^(\*|\d+ :) ", "", line) for line in suite]
        japanese = [line for corpus in CORPORA.values() for line in lines_of(corpus)]
        corpora = {
            GERMAN: written(folder / "german.txt", german),
            JAPANESE: written(folder / "japanese.txt", japanese),
        }
        independent(folder)
        packing(folder, corpora)
        strengths(corpora)
        loading(folder)
        ranks(folder, preferences)
        table_5(preferences)
