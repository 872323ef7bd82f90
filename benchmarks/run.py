"""Runs the benchmarks, and writes their table into docs/performance.md.

`make bench ARGS="fits shuffles"` runs some, and only prints their rows.
"""

import os
import platform
import sys
from importlib import import_module
from pathlib import Path

from threadpoolctl import threadpool_limits

ROOT = Path(__file__).resolve().parent.parent
TOPICS = sorted(
    path.stem for path in ROOT.glob("benchmarks/*.py") if "\ndef run(" in path.read_text("utf-8")
)
START, END = "## Results\n", "\n## Method"


def machine() -> str:
    names = [
        line for line in Path("/proc/cpuinfo").read_text().splitlines() if "model name" in line
    ]
    processor = names[0].partition(": ")[2] if names else platform.machine()
    return f"{os.cpu_count()} cores ({processor}), Linux, Python {platform.python_version()}"


def main(topics: list[str]) -> None:
    sys.path.append(str(ROOT / "tests" / "support"))
    lines = ["| work | beside | result | target | held |", "|---|---|---|---|---|"]
    for topic in topics or TOPICS:
        module = import_module(topic)
        # As the server runs.
        threadpool_limits(1, "blas")
        for row in module.run():
            held = "yes" if row.held else "**no**"
            lines.append(f"| {row.work} | {row.beside} | {row.result} | {row.target} | {held} |")
            print(lines[-1], flush=True)
    if not topics:
        page = ROOT / "docs" / "performance.md"
        text = page.read_text("utf-8")
        table = "\n".join([START, f"On {machine()}.", "", *lines, ""])
        page.write_text(text[: text.index(START)] + table + text[text.index(END) :], "utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
