"""The Japanese grammar: its accuracy on WAC, its speed, and how its time grows."""

import itertools
import json
import math
import tempfile
from pathlib import Path

from timing import DATA, ROOT, Run, kakari, swipl_seconds, table

GRAMMAR = ROOT / "examples" / "japanese.dcg"
WAC = DATA / "treebanks" / "wac"
LENGTHS = (10, 20, 40)
SENTENCES_OF_EACH_LENGTH = 10
# Five bunsetsu, with a relative clause, a coordination and free case slots.
CLAUSE = "彼が読んだ本と手紙を送り、"


def figure(run: Run, name: str) -> str:
    """The figure on one line of what `kakari eval` printed."""
    rows = (row.removeprefix(name) for row in run.out.splitlines() if row.startswith(name))
    return next(rows, "-").split()[0]


def accuracy(model: Path) -> None:
    atis = swipl_seconds("atis")["parse"]
    kakari("train", "dependency", WAC / "train.knp", "-o", model)
    rows = []
    settings: list[tuple[str, list[str | Path]]] = [
        ("given bunsetsu", []),
        ("its own bunsetsu", ["--input", "mecab"]),
        ("given bunsetsu, trained model", ["--model", model]),
    ]
    for name, options in settings:
        run = kakari("eval", GRAMMAR, WAC / "dev.knp", *options)
        scores = [figure(run, row) for row in ("coverage", "unlabelled attachment", "bunsetsu F1")]
        rows.append([name, *scores, f"{run.cpu_seconds:.2f}", f"{run.cpu_seconds / atis:.2f}"])
    header = ["input", "coverage", "heads", "bunsetsu F1", "CPU s", "times SWI-Prolog's ATIS"]
    table("WAC dev, loading included (targets: 80% in 1 time; 88% with the model)", header, rows)


def gold_bunsetsu(path: Path) -> list[list[str]]:
    """The text of each bunsetsu of each sentence."""
    sentences: list[list[str]] = [[]]
    for line in path.read_text(encoding="utf-8").split("\n"):
        columns = line.split(" ")
        if len(columns) > 10 and columns[4].isdigit():
            sentences[-1][-1] += columns[0]
        elif columns[0] == "*":
            sentences[-1].append("")
        elif line == "EOS":
            sentences.append([])
    return sentences[:-1]


def offsets(bunsetsu: list[str]) -> set[tuple[int, int]]:
    """Where each bunsetsu starts and ends, in characters other than spaces."""
    lengths = (len("".join(text.split())) for text in bunsetsu)
    return set(itertools.pairwise(itertools.accumulate(lengths, initial=0)))


def raw_text(text: Path) -> None:
    gold = gold_bunsetsu(WAC / "dev.knp")
    text.write_text("".join("".join(sentence) + "\n" for sentence in gold), encoding="utf-8")
    run = kakari("parse", GRAMMAR, "--format", "json", "--jobs", "1", stdin=text)
    answers = [json.loads(line)["parses"] for line in run.out.rstrip("\n").split("\n")]
    found: list[list[str]] = [parses[0]["words"] if parses else [] for parses in answers]

    right = sum(len(offsets(a) & offsets(b)) for a, b in zip(found, gold, strict=True))
    f1 = 200 * right / sum(map(len, found + gold))
    coverage = 100 * sum(map(bool, found)) / len(gold)
    ratio = run.cpu_seconds / swipl_seconds("atis")["parse"]
    header = ["coverage", "bunsetsu F1", "CPU s", "times SWI-Prolog's ATIS"]
    row = [f"{coverage:.2f}%", f"{f1:.2f}", f"{run.cpu_seconds:.2f}", f"{ratio:.2f}"]
    table("WAC dev as raw text, loading included (targets: 99% and 88 in 3 times)", header, [row])


def corpus_sentences(length: int) -> str:
    """Sentences of `length` bunsetsu, cut from the running text of the training corpus."""
    bunsetsu: list[str] = []
    with open(WAC / "train.knp", encoding="utf-8") as corpus:
        for line in corpus:
            columns = line.split(" ")
            if len(columns) > 10 and columns[4].isdigit():
                bunsetsu[-1] += line
            elif columns[0] == "*":
                bunsetsu.append("*\n")
            if len(bunsetsu) > LENGTHS[-1] * SENTENCES_OF_EACH_LENGTH:
                break
    starts = range(0, LENGTHS[-1] * SENTENCES_OF_EACH_LENGTH, LENGTHS[-1])
    return "".join("".join(bunsetsu[start : start + length]) + "EOS\n" for start in starts)


def growth(sentences: Path) -> None:
    def seconds(kind: str, text: str) -> float:
        sentences.write_text(text, encoding="utf-8")
        options = ["--input", kind, "--format", "heads", "--stats"]
        run = kakari("parse", GRAMMAR, *options, stdin=sentences, repeat=3)
        return float(run.err.split()[-2])

    def row(name: str, times: list[float]) -> list[str]:
        exponent = math.log(times[-1] / times[0], LENGTHS[-1] / LENGTHS[0])
        return [name, *(f"{1000 * each:.1f}" for each in times), f"{exponent:.2f}"]

    raw = [seconds("text", CLAUSE * (n // 5) + "\n") for n in LENGTHS]
    tagged = [seconds("knp", corpus_sentences(n)) / SENTENCES_OF_EACH_LENGTH for n in LENGTHS]
    header = ["input", *(f"{n} bunsetsu, ms" for n in LENGTHS), "exponent (target 4)"]
    table("One sentence, with its network", header, [row("raw text", raw), row("WAC", tagged)])


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        accuracy(Path(folder) / "wac.model")
        raw_text(Path(folder) / "text")
        growth(Path(folder) / "sentences")
