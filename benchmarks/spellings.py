"""Reading a numeric table takes about as long however its numbers are spelt, and grows in step with its size."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.common import cpu_seconds, require
from radiosel.arrays import Array
from radiosel.io.expression import read_expression
from radiosel.io.gene_sets import read_gene_sets
from radiosel.messages import collect

GENES = [f"GENE{number}" for number in range(20_000)]
MOST = 1.4


def text(values: Array, cell: str = "%.5f", gap: str = "\t", end: str = "\n", across: bool = False) -> str:
    rows, columns = GENES[: len(values)], [f"P{number}" for number in range(values.shape[1])]
    if across:
        rows, columns, values = columns, rows, values.T
    name = '"%s"' if '"' in cell else "%s"
    line = gap.join([name, *[cell] * len(columns)]) + end
    lines = (line % (label, *row.tolist()) for label, row in zip(rows, values, strict=True))
    return gap.join(name % title for title in ["name", *columns]) + end + "".join(lines)


def holed(values: Array) -> Array:
    return np.where(np.random.default_rng(2).random(values.shape) < 0.02, np.nan, values)


SPELLINGS: dict[str, Callable[[Array], str]] = {
    "5 decimals": text,
    "3 decimals": partial(text, cell="%.3f"),
    "integers": lambda values: text(2**values, "%d"),
    "decimal commas": lambda values: text(values, gap=";").replace(".", ","),
    "exponents": partial(text, cell="%.5e"),
    "quoted cells": partial(text, cell='"%.5f"', gap=","),
    "padding": partial(text, cell=" %.5f "),
    "some NA": lambda values: text(holed(values)).replace("nan", "NA"),
    "some empty": lambda values: text(holed(values)).replace("nan", ""),
    "CRLF": partial(text, end="\r\n"),
    "subjects in rows": partial(text, across=True),
}


def expression(genes: int, subjects: int) -> Array:
    return np.random.default_rng(1).uniform(2, 13, (genes, subjects))


def least_seconds(calls: dict[str, Callable[[], object]], rounds: int) -> dict[str, float]:
    """They take turns, so that a busy moment does not fall on one alone."""
    with collect():
        runs = [{name: cpu_seconds(call, 1)[0] for name, call in calls.items()} for _ in range(rounds)]
    return {name: min(run[name] for run in runs) for name in calls}


def settled(calls: dict[str, Callable[[], object]], rounds: int) -> dict[str, float]:
    """A busy neighbour can double a time but never shorten it, so the slow ones run again, beside the fastest."""
    seconds = least_seconds(calls, rounds)
    for _ in range(6):
        fastest = min(seconds, key=seconds.__getitem__)
        if slow := [name for name in calls if seconds[name] > 1.25 * seconds[fastest]]:
            again = least_seconds({name: calls[name] for name in (fastest, *slow)}, 1)
            seconds |= {name: min(own, seconds[name]) for name, own in again.items()}
    return seconds


def reader(path: Path, content: str) -> Callable[[], object]:
    path.write_bytes(content.encode())
    return partial(read_expression, path, set(GENES[::2]))


def sets_reader(path: Path, count: int) -> Callable[[], object]:
    starts = np.random.default_rng(1).integers(0, len(GENES) - 120, count)
    path.write_text("".join("\t".join([f"SET{k}", "na", *GENES[s : s + 120]]) + "\n" for k, s in enumerate(starts)))
    return partial(read_gene_sets, [path])


def main(sizes: tuple[int, ...] = (61, 610)) -> None:
    claims = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for subjects in sizes:
            values = expression(len(GENES), subjects)
            calls = {title: reader(folder / title, spell(values)) for title, spell in SPELLINGS.items()}
            seconds = settled(calls, 7 if subjects < 100 else 1)
            print(f"{len(GENES):,} genes x {subjects} subjects: the fastest takes {min(seconds.values()):.2f} CPU s")
            for title, own in seconds.items():
                print(f"  {title}: {own / min(seconds.values()):.2f}")
            claims.append((max(seconds.values()) <= MOST * min(seconds.values()), f"no spelling takes {MOST} times"))
        growth = {
            "genes": [reader(folder / f"g{n}", text(expression(n, 61))) for n in (2000, 20_000)],
            "subjects": [reader(folder / f"s{n}", text(expression(2000, n))) for n in (61, 610)],
            "gene sets": [sets_reader(folder / f"m{n}", n) for n in (3300, 33_000)],
        }
        for title, (small, large) in growth.items():
            seconds = least_seconds({"small": small, "large": large}, 2)
            ratio = seconds["large"] / seconds["small"]
            print(f"Ten times the {title}: {ratio:.1f} times as long ({seconds['large']:.2f} CPU s)")
            claims.append((ratio < 15, f"reading is linear in the {title}"))
    for holds, claim in claims:
        require(holds, claim)
