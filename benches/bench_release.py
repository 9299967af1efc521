"""The working tree beside an earlier release: the same work, the two binaries taking turns.

KAKARI_RELEASE names the commit to compare with. It is built from the repository's history.
"""

import os
import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from bench_engine import GRAMMARS, suite
from timing import DATA, KAKARI, RELEASE, ROOT, Run, large_grammar, run, table

GUM = DATA / "treebanks" / "gum"
WAC = DATA / "treebanks" / "wac"


@dataclass(frozen=True)
class Task:
    name: str
    arguments: list[str | Path]
    stdin: Path | None = None
    rounds: int = 5


def build_release() -> Path:
    """The release's binary, in the profile of its own README."""
    folder = ROOT / "target" / f"release-{RELEASE}"
    if not folder.exists():
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, folder], check=True)
        subprocess.run(["git", "checkout", "--quiet", RELEASE], cwd=folder, check=True)
    environment = os.environ | {"CARGO_TARGET_DIR": str(folder / "target")}
    subprocess.run(["cargo", "build", "-q", "--release"], cwd=folder, env=environment, check=True)
    return folder / "target" / "release" / "kakari"


def tasks(released: Path, folder: Path) -> list[Task]:
    """The models are trained by the release, so that both binaries read the same files."""
    found = []
    for name in GRAMMARS:
        grammar, _ = large_grammar(name)
        counting: list[str | Path] = ["parse", grammar, "--count", "--input", "words"]
        for times, rounds in ((1, 15), (50, 5)):
            sentences = folder / f"{name}-{times}.txt"
            sentences.write_text("\n".join(suite(name)[1] * times), encoding="utf-8")
            found.append(Task(f"{name} × {times}", counting, sentences, rounds))

    grammar = folder / "gum.dcg"
    run(released, "train", "pcfg", GUM / "train.ptb", "-o", grammar)
    evaluation: list[str | Path] = ["eval", grammar, GUM / "dev.ptb", "--max-words", "40"]
    found.append(Task("treebank grammar, GUM dev", [*evaluation, "--jobs", "1"], rounds=3))

    for corpus, output in ((GUM / "train.conllu", "conllu"), (WAC / "train.knp", "heads")):
        name = corpus.parent.name
        model = folder / f"{name}.model"
        run(released, "train", "dependency", corpus, "-o", model)
        parsing: list[str | Path] = ["depend", model, "--format", output]
        found.append(Task(f"dependency model, {name.upper()} train", parsing, corpus))
    return found


def results(finished: Run) -> str:
    """What a run printed, without the lines that give a time."""
    return re.sub(r"(?m)^.*\bseconds\b.*$", "", finished.out)


def compare(released: Path, task: Task) -> list[str]:
    """The least CPU time of each binary, which is the one that the machine disturbed least."""
    old, new = [], []
    for _ in range(task.rounds):
        old.append(run(released, *task.arguments, stdin=task.stdin))
        new.append(run(KAKARI, *task.arguments, stdin=task.stdin))
    if results(old[0]) != results(new[0]):
        raise SystemExit(f"{task.name}: the output differs from the release's")
    before = min(each.cpu_seconds for each in old)
    after = min(each.cpu_seconds for each in new)
    return [task.name, f"{before:.3f} s", f"{after:.3f} s", f"{after / before:.2f}"]


def main() -> None:
    released = build_release()
    with tempfile.TemporaryDirectory() as folder:
        rows = [compare(released, task) for task in tasks(released, Path(folder))]
    header = ["work", RELEASE, "now", "ratio"]
    table("CPU time beside the last release, loading included", header, rows)
