"""Markdown tables of measurements and their targets."""

import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path


def cell(value: object) -> str:
    if isinstance(value, float):
        if math.isnan(value):
            return "none"
        return f"{value:.2e}" if 0 < abs(value) < 0.01 else f"{value:.7g}"
    return "" if value is None else " ".join(str(value).split()).replace("|", "\\|")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(cell, line)) + " |" for line in lines)


def fill(page: Path, name: str, content: str) -> None:
    """Replaces what lies between a page's two markers of this name."""
    start, end = f"<!-- {name} -->", f"<!-- /{name} -->"
    between = re.compile(f"{re.escape(start)}.*?{re.escape(end)}", re.DOTALL)
    text, count = between.subn(lambda _: f"{start}\n{content}\n{end}", page.read_text())
    if count != 1:
        raise SystemExit(f"{page} needs one {start} and one {end}")
    page.write_text(text)


class Report:
    """One study's checks, and any tables of detail. A value that was not obtained is NaN, and misses."""

    HEADER = ("quantity", "ours", "error", "paper", "exact", "target", "met")

    def __init__(self) -> None:
        self.rows: list[list[object]] = []
        self.details: list[str] = []
        self.misses = 0

    def check(
        self,
        quantity: str,
        ours: object,
        target: str,
        met: bool,
        error: float | None = None,
        paper: object = None,
        exact: object = None,
    ) -> None:
        self.misses += not met
        shown = None if error is None or math.isnan(error) else f"{error:.1e}"
        self.rows.append([quantity, ours, shown, paper, exact, target, "yes" if met else "**no**"])

    def relative(self, quantity: str, ours: float, exact: float, limit: float, paper: object = None) -> None:
        error = abs(ours / exact - 1)
        self.check(quantity, ours, f"within {limit:.0e}, relatively", error <= limit, error, paper, exact)

    def absolute(self, quantity: str, ours: float, exact: float, limit: float) -> None:
        error = abs(ours - exact)
        self.check(quantity, ours, f"within {limit:.0e}", error <= limit, error, exact=exact)

    def at_most(self, quantity: str, ours: float, limit: float, paper: object = None) -> None:
        self.check(quantity, ours, f"at most {cell(limit)}", ours <= limit, paper=paper)

    def at_least(self, quantity: str, ours: float, limit: float, paper: object = None) -> None:
        self.check(quantity, ours, f"at least {cell(limit)}", ours >= limit, paper=paper)

    def between(self, quantity: str, ours: float, low: float, high: float, paper: object = None) -> None:
        self.check(quantity, ours, f"{low:g} to {high:g}", low <= ours <= high, paper=paper)

    def markdown(self) -> str:
        used = [i for i in range(len(self.HEADER)) if any(row[i] is not None for row in self.rows)]
        checks = table([self.HEADER[i] for i in used], ([row[i] for i in used] for row in self.rows))
        return "\n\n".join([checks, *self.details] if self.rows else self.details)
