"""What the benchmarks share: running kakari and its peers, and printing tables."""

import functools
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
DATA = SHARED / "data"
KAKARI = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release" / "kakari"
# The commit of the last release.
RELEASE = os.environ.get("KAKARI_RELEASE", "3d469a5")


@dataclass(frozen=True)
class Run:
    """What one process printed and what it cost."""

    out: str
    err: str
    cpu_seconds: float
    wall_seconds: float
    peak_mb: float


def run(*command: str | Path, stdin: Path | None = None, repeat: int = 1) -> Run:
    """Run a command `repeat` times and give the run of median CPU time."""
    runs = [_run_once(command, stdin) for _ in range(repeat)]
    median = statistics.median_low(each.cpu_seconds for each in runs)
    return next(each for each in runs if each.cpu_seconds == median)


def kakari(*arguments: str | Path, stdin: Path | None = None, repeat: int = 1) -> Run:
    return run(KAKARI, *arguments, stdin=stdin, repeat=repeat)


def _run_once(command: Sequence[str | Path], stdin: Path | None) -> Run:
    with (
        open(stdin or os.devnull, "rb") as source,
        tempfile.TemporaryFile() as out,
        tempfile.TemporaryFile() as err,
    ):
        start = time.perf_counter()
        process = subprocess.Popen(command, stdin=source, stdout=out, stderr=err)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        printed, said = out.read().decode(), err.read().decode()
    if process.returncode not in (0, 1):  # 1 only says that a sentence had no parse
        sys.exit(f"{' '.join(map(str, command))} ended with {process.returncode}:\n{said}")
    return Run(printed, said, usage.ru_utime + usage.ru_stime, wall, usage.ru_maxrss / 1024)


def large_grammar(name: str) -> tuple[Path, Path]:
    """The grammar and the sentences of `atis`, `commandtalk` or `alvey`."""
    folder = DATA / "grammars" / "large"
    suffix = ".fcfg" if name == "alvey" else ".cfg"
    return folder / (name + suffix), folder / f"{name}_sentences.txt"


@functools.cache
def swipl_seconds(name: str) -> dict[str, float]:
    """SWI-Prolog's `load` and `parse` times for a large grammar, measured once a run."""
    peer = SHARED / "peers" / "suite_times.py"
    measured = run(sys.executable, peer, "swipl", *large_grammar(name))
    if not measured.out:
        sys.exit(f"{peer.name} gave no times; it needs SWI-Prolog and NLTK:\n{measured.err}")
    times: dict[str, float] = json.loads(measured.out)
    return times


def table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Print a Markdown table."""
    print(f"\n## {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(row) + " |")
    sys.stdout.flush()
