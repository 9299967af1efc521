"""How often `kakari why` names the path and the types of a wrong case or agreement, in TDL.

A sentence counts if the gold profile gives it no parse, it differs in one word from one that has a
parse, and it parses once all the cases, persons, numbers and genders are given common subtypes.
With names of grammars as arguments, it measures those and prints each sentence that it gets wrong.
"""

import gzip
import json
import random
import re
import shutil
import sys
import tarfile
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from timing import DATA, kakari, table

SEED = 19
GRAMMAR_COUNT = 10
MIN_SENTENCES = 5
# The grammars that were looked at while the costs were chosen.
TUNED_ON = ("German", "case-nom-acc", "case-split-s", "Sahaptin-short", "adj-deu", "Zulu", "Fore")
# These are passed over, since their sentences take too long.
TOO_SLOW = ("Sahaptin", "wh-pab-sov", "wh-dev-rus")
# The features of case and agreement, and the type of each one's values.
FEATURES = {"case": "case", "per": "person", "num": "number", "gend": "gender", "pernum": "pernum"}

# The columns of a profile's tables.
ITEM_ID, ITEM_TEXT = 0, 6
PARSE_ITEM_ID, PARSE_READINGS = 2, 7


@dataclass(frozen=True)
class Score:
    """What `why` has said of one grammar's sentences."""

    name: str
    sentences: int
    right: int
    blames_the_word: int


def rows(path: Path) -> list[list[str]]:
    packed = path.with_suffix(".gz")
    text = path.read_text() if path.exists() else gzip.decompress(packed.read_bytes()).decode()
    return [line.split("@") for line in text.splitlines()]


def near_misses(grammar: Path) -> dict[str, set[int]]:
    """Each sentence without a parse that one other word would mend, and the places of such words."""
    readings = {row[PARSE_ITEM_ID]: row[PARSE_READINGS] for row in rows(grammar / "gold/parse")}
    items = [(row[ITEM_TEXT], readings.get(row[ITEM_ID])) for row in rows(grammar / "gold/item")]
    good = [text.split() for text, count in items if count and int(count) > 0]

    misses: dict[str, set[int]] = {}
    for text in (text for text, count in items if count == "0"):
        words = text.split()
        for other in (other for other in good if len(other) == len(words)):
            places = [at + 1 for at, word in enumerate(words) if word != other[at]]
            if len(places) == 1:
                misses.setdefault(text, set()).update(places)
    return misses


def values_of_features(grammar: Path) -> dict[str, set[str]]:
    """The types below each of `FEATURES`, read from the grammar's text."""
    text = "\n".join(path.read_text() for path in sorted(grammar.glob("*.tdl"))).lower()
    children: dict[str, list[str]] = {}
    for name, parents in re.findall(r"^([^\s;]+) := ([^\[.\"]*)", text, re.MULTILINE):
        for parent in parents.replace("&", " ").split():
            children.setdefault(parent, []).append(name)

    def below(name: str) -> set[str]:
        return {each for child in children.get(name, []) for each in {child} | below(child)}

    return {feature: below(top) for feature, top in FEATURES.items()}


def lines_of_output(command: Sequence[str | Path], sentences: Iterable[str]) -> list[str]:
    with tempfile.NamedTemporaryFile("w") as file:
        file.writelines(f"{sentence}\n" for sentence in sentences)
        file.flush()
        return kakari(*command, stdin=Path(file.name)).out.splitlines()


def of_case_or_agreement(grammar: Path, sentences: list[str]) -> list[str]:
    """Those that parse when no two values of `FEATURES` clash."""
    with tempfile.TemporaryDirectory() as scratch:
        lenient = Path(shutil.copytree(grammar, Path(scratch) / "lenient"))
        with next(lenient.glob("*-pet.tdl")).open("a") as top:
            top.write("\n:begin :type.\n")
            for feature, values in values_of_features(grammar).items():
                if values:
                    top.write(f"whatever-{feature} := {' & '.join(sorted(values))}.\n")
            top.write(":end :type.\n")
        counts = lines_of_output(["parse", lenient / "ace/config.tdl", "--count"], sentences)
    return [text for text, count in zip(sentences, counts, strict=True) if count.split()[0] != "0"]


def score(grammar: Path, misses: dict[str, set[int]], sentences: list[str]) -> Score:
    values = values_of_features(grammar)
    right = 0
    blames_the_word = 0
    for line in lines_of_output(["why", grammar / "ace/config.tdl", "--format", "json"], sentences):
        answer = json.loads(line)
        first = answer["findings"][0]
        feature = (first.get("path") or "").rpartition(".")[2]
        named = {side["value"] for side in first.get("values", [])}
        if len(named) == 2 and named <= values.get(feature, set()):
            right += 1
            blames_the_word += not misses[answer["sentence"]].isdisjoint(first["words"])
        elif __name__ == "__main__":
            print(f"{grammar.name}: {answer['sentence']}: {first['message']}")
    return Score(grammar.name, len(sentences), right, blames_the_word)


def measure(grammars: Iterable[Path]) -> list[Score]:
    """The scores of the first ten grammars that have enough such sentences."""
    scores: list[Score] = []
    for grammar in grammars:
        misses = near_misses(grammar)
        if len(misses) < MIN_SENTENCES or not any(values_of_features(grammar).values()):
            continue
        sentences = of_case_or_agreement(grammar, list(misses))
        if len(sentences) >= MIN_SENTENCES:
            scores.append(score(grammar, misses, sentences))
        if len(scores) == GRAMMAR_COUNT:
            break
    return scores


def main(names: Sequence[str] = ()) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        with tarfile.open(DATA / "delphin" / "matrix.tar.xz") as archive:
            archive.extractall(scratch, filter="data")
        found = sorted(path.parent.parent for path in Path(scratch).glob("*/*/ace/config.tdl"))
        grammars = [grammar for grammar in found if grammar.name in names]
        if not names:
            grammars = [grammar for grammar in found if grammar.name not in TUNED_ON]
            random.Random(SEED).shuffle(grammars)
            grammars = [grammar for grammar in grammars if grammar.name not in TOO_SLOW]
        scores = measure(grammars)

    total = Score(
        "all",
        sum(each.sentences for each in scores),
        sum(each.right for each in scores),
        sum(each.blames_the_word for each in scores),
    )
    table(
        "Why, on a wrong case or agreement in Matrix grammars",
        ["grammar", "sentences", "path and both types", "and the changed word"],
        [
            [
                each.name,
                str(each.sentences),
                f"{each.right / each.sentences:.1%}",
                f"{each.blames_the_word / each.sentences:.1%}",
            ]
            for each in [*scores, total]
        ],
    )


if __name__ == "__main__":
    main(sys.argv[1:])
