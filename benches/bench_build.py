"""The README's two commands from a fresh clone, beside the same at an earlier release.

Only what is committed is measured. KAKARI_RELEASE names the commit to compare with.
"""

import os
import subprocess
import tempfile
import time

from timing import RELEASE, ROOT, table

COMMANDS = (
    ["cargo", "run", "--release", "--", "parse", "examples/english.dcg", "the sheep sleeps"],
    ["cargo", "test"],
)


def seconds_from_fresh_clone(commit: str, command: list[str]) -> float:
    """The time on the clock, without that of downloading crates."""
    environment = {name: value for name, value in os.environ.items() if name != "CARGO_TARGET_DIR"}
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, folder], check=True)
        subprocess.run(["git", "checkout", "--quiet", commit], cwd=folder, check=True)
        subprocess.run(["cargo", "fetch", "--quiet"], cwd=folder, check=True)
        start = time.perf_counter()
        subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
        return time.perf_counter() - start


def main() -> None:
    rows = []
    for command in COMMANDS:
        before = seconds_from_fresh_clone(RELEASE, command)
        after = seconds_from_fresh_clone("HEAD", command)
        name = " ".join(command[:3])
        rows.append([f"`{name}`", f"{before:.0f} s", f"{after:.0f} s", f"{after / before:.2f}"])
    table("From a fresh clone", ["command", RELEASE, "now", "ratio"], rows)
