"""Reads kakari's MRSs and derivations with PyDelphin, and holds them against gold profiles.

usage: client.py KAKARI GRAMMAR_FOLDER...

It prints the number of readings that agree, and ends with an error at the first that does not.
"""

import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from delphin import derivation, itsdb, mrs, tdl
from delphin.codecs import simplemrs


def our_lines(kakari: str, folder: Path, sentences: list[str], form: str) -> Iterator[str]:
    command = [kakari, "parse", str(folder / "ace/config.tdl"), "--all", "--format", form]
    text = "".join(f"{sentence}\n" for sentence in sentences)
    done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", check=True)
    return iter(done.stdout.splitlines())


def shape(node: derivation.UDFNode | derivation.UDFTerminal) -> object:
    """A derivation's brackets and words.

    Many profiles are older than their grammars, whose names and unary rules have changed since.
    """
    if isinstance(node, derivation.UDFTerminal):
        return node.form.lower()
    if len(node.daughters) == 1:
        return shape(node.daughters[0])
    return node.start, node.end, [shape(each) for each in node.daughters]


def defined(folder: Path, *files: str) -> set[str]:
    """The names that some of a grammar's files define. TDL's names have no case."""
    events = (event for name in files for event in tdl.iterparse(folder / name))
    return {each.identifier.lower() for _, each, _ in events if hasattr(each, "identifier")}


def our_shapes(kakari: str, folder: Path, sentences: list[str]) -> Iterator[object]:
    """The shapes of our derivations, which must name the grammar's rules and entries."""
    rules = defined(folder, "rules.tdl", "lrules.tdl", "irules.tdl")
    entries = defined(folder, "lexicon.tdl")
    for line in our_lines(kakari, folder, sentences, "derivation"):
        tree = derivation.from_string(line)
        assert {node.entity for node in tree.internals()} <= rules, line
        assert {node.entity for node in tree.preterminals()} <= entries, line
        yield shape(tree)


def compare(kakari: str, folder: Path) -> int:
    profile = itsdb.TestSuite(folder / "gold")
    inputs = {item["i-id"]: item["i-input"] for item in profile["item"]}
    sentences = {parse["parse-id"]: inputs[parse["i-id"]] for parse in profile["parse"]}
    results = defaultdict(list)
    for result in profile["result"]:
        results[result["parse-id"]].append(result)

    parsed = [sentences[parse_id] for parse_id in results]
    meanings = our_lines(kakari, folder, parsed, "mrs")
    derivations = our_shapes(kakari, folder, parsed)
    for parse_id, gold in results.items():
        ours = [(next(derivations), simplemrs.decode(next(meanings))) for _ in gold]
        for result in gold:
            tree = shape(derivation.from_string(result["derivation"]))
            meaning = simplemrs.decode(result["mrs"])
            same = (
                index
                for index, (our_tree, our_meaning) in enumerate(ours)
                if our_tree == tree and mrs.is_isomorphic(our_meaning, meaning)
            )
            index = next(same, None)
            if index is None:
                sys.exit(f"{folder}: {sentences[parse_id]}: no parse is {result['derivation']}")
            del ours[index]

    if next(meanings, None) or next(derivations, None):
        sys.exit(f"{folder}: there are more parses than results")
    return sum(map(len, results.values()))


if __name__ == "__main__":
    print(sum(compare(sys.argv[1], Path(folder)) for folder in sys.argv[2:]))
