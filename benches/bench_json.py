"""examples/json.dcg on 1 MB of several shapes, against the same rules in SWI-Prolog.

Each time is the CPU time of a whole process. `parse` is the command in the example's header.
`phrase` is one query, on a text that stands in the program as a string, and is the same goal in
both systems.
"""

import json
import random
import tempfile
from collections.abc import Callable
from pathlib import Path

from timing import ROOT, Run, kakari, run, table

EXAMPLE = ROOT / "examples" / "json.dcg"
SIZE_BYTES = 1_000_000

# The goal prints how many items the outermost array has.
MAIN = """
main :- text(Text), string_chars(Text, Chars), phrase(json(Items), Chars), !,
    length(Items, Count), write(Count), nl.
"""

# SWI-Prolog takes quadratic time on a long string or array, so it is stopped after 20 s.
LIMITED_MAIN = "catch(call_with_time_limit(20, main), time_limit_exceeded, write(stopped))"


def record(generator: random.Random) -> object:
    return {
        "id": generator.randrange(10_000),
        "name": "".join(generator.choices('abcdefgh "é', k=generator.randint(3, 30))),
        "scores": [round(generator.uniform(-1e3, 1e3), 3) for _ in range(4)],
        "owner": {"active": generator.random() < 0.5, "parent": None},
    }


def nested(depth: int) -> object:
    return [] if depth == 0 else {"in": [nested(depth - 1)]}


# How to write one item of the outermost array.
SHAPES: dict[str, Callable[[random.Random], str]] = {
    "records": lambda generator: json.dumps(record(generator)),
    "indented records": lambda generator: json.dumps(record(generator), indent=4),
    "one long string": lambda generator: json.dumps(
        "".join(generator.choices("abcdefgh ", k=SIZE_BYTES))
    ),
    "single digits": lambda generator: str(generator.randrange(10)),
    "long numbers": lambda generator: repr(generator.uniform(-1e9, 1e9)),
    "deep nesting": lambda _: json.dumps(nested(200)),
}


def items_of(shape: str) -> list[str]:
    generator = random.Random(0)
    items: list[str] = []
    size_bytes = 0
    while size_bytes < SIZE_BYTES:
        # One line is one sentence, so a line break becomes other white space.
        items.append(SHAPES[shape](generator).replace("\n", "\t"))
        size_bytes += len(items[-1]) + 1
    return items


def rules_for_swipl() -> str:
    """The example with ordinary goals for its deferred ones, and with its loop written out."""
    space = '( " " | "\\t" | "\\n" | "\\r" )'
    lines = [
        f"space --> {space}, space.\nspace --> []." if line.startswith("space -->") else line
        for line in EXAMPLE.read_text().replace("&{", "{").splitlines()
        if not line.startswith(":- start")
    ]
    return "\n".join([":- set_prolog_flag(double_quotes, chars).", *lines])


def cells(ours: Run, theirs: Run) -> list[str]:
    ratio = ours.cpu_seconds / theirs.cpu_seconds
    return [f"{ours.cpu_seconds:.2f} s ({ratio:.2f})", f"{ours.peak_mb:.0f} MB"]


def measure(folder: Path, shape: str) -> list[str]:
    items = items_of(shape)
    text = f"[{','.join(items)}]"
    data, ours, theirs = folder / "data.json", folder / "ours.dcg", folder / "theirs.pl"
    fact = f"text({json.dumps(text)}).\n"
    data.write_text(text + "\n")
    ours.write_text(EXAMPLE.read_text() + fact + MAIN)
    theirs.write_text(fact + rules_for_swipl() + MAIN)

    peer = run("swipl", "-q", "--stack-limit=4g", "-g", LIMITED_MAIN, "-t", "halt", theirs)
    queried = kakari("query", ours, "main")
    parsed = kakari("parse", EXAMPLE, "--input", "chars", "--format", "category", stdin=data)
    assert peer.out in (f"{len(items)}\n", "stopped"), peer.err
    assert queried.out == f"{len(items)}\ntrue\n", queried.err
    assert parsed.out.startswith("json(["), parsed.err
    peer_cells = [
        f"{peer.cpu_seconds:.2f} s{', stopped' * (peer.out == 'stopped')}",
        f"{peer.peak_mb:.0f} MB",
    ]
    return [shape, *peer_cells, *cells(parsed, peer), *cells(queried, peer)]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        rows = [measure(Path(folder), shape) for shape in SHAPES]
    header = ["shape", "SWI-Prolog", "peak", "parse (ratio)", "peak", "phrase (ratio)", "peak"]
    table("examples/json.dcg on 1 MB", header, rows)
