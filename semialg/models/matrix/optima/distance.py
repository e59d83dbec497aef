"""The squared distance from a completion to a target, as a function of the masses of its parts.

A part is a block, by its number, or a free line. Within a block the data fixes each line's share,
so with the masses x of u and y of v the squared distance is

    (Σ α_k x_k²)(Σ β_l y_l²) - 2 Σ c_kl x_k y_l + constant.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from flint import fmpq

from semialg.base.errors import InputError
from semialg.base.progress import progress
from semialg.base.shapes import Entry, Slice, shape_text
from semialg.models.matrix.blocks import BlockStructure
from semialg.models.shared.completion import Completion
from semialg.tables.partial_table import Data, PartialTable, read_table

Part = int | Slice
Masses = Mapping[Part, Any]
Sides = tuple[Masses, Masses]
"""The masses of the parts in u, and in v."""


def masses_of(completion: Completion, structure: BlockStructure) -> Sides:
    sides: tuple[dict[Part, Any], dict[Part, Any]] = ({}, {})
    for line, weight in completion.weights.items():
        part = structure.block_of.get(line, line)
        sides[line[0]][part] = weight + sides[line[0]].get(part, 0)
    return sides


def read_target(target: Data, data: PartialTable) -> PartialTable | None:
    """A full table of the data's shape and in the order of its labels, or None for uniform."""
    if isinstance(target, str) and target == "uniform":
        return None
    table = read_table(target)
    if table.shape != data.shape or not table.is_full:
        raise InputError(f"the target must be a full {shape_text(data.shape)} table")
    if any(value > 10**100 for value in table.values.values()):
        raise InputError("the target has an entry above 1e100, too far away for a decimal distance")
    if not (table.labels and data.labels):
        return table
    labels, places = list(table.labels), [list(range(1, n + 1)) for n in table.shape]
    for axis, (theirs, ours) in enumerate(zip(table.labels, data.labels, strict=True)):
        if theirs and ours and set(theirs) == set(ours) and len(set(ours)) == len(ours):
            place = {label: i for i, label in enumerate(ours, 1)}
            labels[axis], places[axis] = ours, [place[label] for label in theirs]
    (rows, columns), cells = places, table.values.items()
    values: dict[Entry, fmpq] = {(rows[i - 1], columns[j - 1]): x for (i, j), x in cells}
    return replace(table, values=values, labels=tuple(labels))


@dataclass(frozen=True)
class Distance:
    """``norms`` holds α and β for the blocks. Each c_kl that is not in ``cross`` is ``even``."""

    norms: tuple[Mapping[Part, fmpq], ...]
    cross: Mapping[tuple[Part, Part], fmpq]
    even: fmpq
    constant: fmpq

    @classmethod
    def to(cls, target: PartialTable | None, structure: BlockStructure) -> Distance:
        """The only pass through the lines of the table and the cells of the target."""
        shares = {line: structure.share(line) for line in structure.block_of}
        norms: tuple[dict[Part, fmpq], ...] = (defaultdict(fmpq), defaultdict(fmpq))
        for line, l in structure.block_of.items():
            norms[line[0]][l] += shares[line] ** 2
        if target is None:
            even = fmpq(1, structure.table.shape[0] * structure.table.shape[1])
            return cls(norms, {}, even, even)
        cross: dict[tuple[Part, Part], fmpq] = defaultdict(fmpq)
        for (i, j), value in progress(target.values.items(), "target", len(target.values)):
            row, column = (0, i), (1, j)
            parts = structure.block_of.get(row, row), structure.block_of.get(column, column)
            cross[parts] += value * shares.get(row, 1) * shares.get(column, 1)
        return cls(norms, cross, fmpq(0), sum(x * x for x in target.values.values()))

    def norm(self, axis: int, part: Part) -> fmpq:
        return self.norms[axis].get(part, fmpq(1))

    def coupling(self, k: Part, l: Part) -> fmpq:
        return self.cross.get((k, l), self.even)

    def squared(self, x: Masses, y: Masses, unit: Any = 1) -> Any:
        """Its value in any ring, times unit², for masses with (Σ x)(Σ y) = unit."""
        first, second = (
            sum(mass * mass * self.norm(axis, k) for k, mass in side.items())
            for axis, side in enumerate((x, y))
        )
        mixed: Any = unit * self.even
        if self.cross:
            mixed = sum(x[k] * sum(y[l] * self.coupling(k, l) for l in y) for k in x)
        return first * second + unit * (mixed * -2 + unit * self.constant)


def factors_of(structure: BlockStructure, sides: Sides) -> tuple[list[float], list[float]]:
    """The vectors u and v, from the masses of the parts."""

    def factor(axis: int, masses: Masses) -> list[float]:
        lines = ((axis, i) for i in range(1, structure.table.shape[axis] + 1))
        return [
            masses.get(structure.block_of.get(line, line), 0.0)
            * structure.rounded_shares.get(line, 1.0)
            for line in lines
        ]

    return factor(0, sides[0]), factor(1, sides[1])
