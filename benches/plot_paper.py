"""Redraws the paper's two figures from the output of `cargo bench --bench paper`.

python benches/plot_paper.py OUTPUT.md
"""

from __future__ import annotations

import sys
from pathlib import Path

from matplotlib.figure import Figure

FIGURE = Path(__file__).resolve().parent.parent / "docs/figures/paper.png"
ALGORITHMS = ["rb-tree", "y-fast", "suffix-tree", "suffix-array", "veb", "traverse", "auto"]


def table(report: str, title: str) -> list[dict[str, str]]:
    """The rows of the Markdown table whose heading starts with `title`."""
    section = report.split(f"### {title}")[1].split("###")[0]
    lines = [line.strip("|").split("|") for line in section.splitlines() if line.startswith("| ")]
    header, *rows = ([cell.strip() for cell in line] for line in lines)
    return [dict(zip(header, row, strict=True)) for row in rows]


def main() -> None:
    report = Path(sys.argv[1]).read_text("utf-8")
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    times, entries = figure.subplots(1, 2)

    rows = [row for row in table(report, "Milliseconds") if row["σ"] == "10"]
    lengths = [int(row["n"]) for row in rows]
    for name in ["naive", *ALGORITHMS]:
        seconds = [float(row[name]) / 1000 for row in rows if row[name]]
        times.loglog(lengths[: len(seconds)], seconds, marker=".", label=name)
    times.set(title="Time on random text, σ = 10", ylabel="seconds")
    times.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))

    rows = table(report, "Suffix-array entries")
    for name in ("per type-1 pivot", "per type-1 hit"):
        counts = [float(row[name]) for row in rows]
        entries.semilogx([int(row["n"]) for row in rows], counts, marker=".", label=name)
    entries.set(title="Entries that traverse visits", ylabel="entries", ylim=(0, None))
    entries.legend(frameon=False)

    for ax in (times, entries):
        ax.set_xlabel("n")
        ax.spines[["top", "right"]].set_visible(False)
    figure.savefig(FIGURE, dpi=110)


if __name__ == "__main__":
    main()
