"""Rounded data: is some completable matrix within a tolerance of each entry?

Floating point searches for a certificate, and only its exact verification decides.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import arb, fmpq

from semialg.core.document import Block, Paragraph, Table
from semialg.core.graph import Entry, Slice
from semialg.core.limits import Limit
from semialg.core.precision import precision
from semialg.core.progress import Deadline, progress
from semialg.core.stored import indices
from semialg.core.table import PartialTable
from semialg.solve.certificates import Completion, place
from semialg.solve.nearby import Weights, nearby_weights
from semialg.solve.quadratic import Quadratic
from semialg.solve.structure import Structure
from semialg.solve.verdict import Certificate, Verdict

ROUNDED = Limit("rounded", 500, "entries and lines of a table that is searched within a tolerance")


@dataclass(frozen=True)
class BadProduct(Certificate):
    """Exponents f whose sums a over the lines are nonnegative, with F the sum of all f.

    By weighted AM-GM, a completable table has prod m^f <= prod (a/F)^a. A cycle has a = 0.
    """

    kind, answer = "product bound", False
    reads_tolerance = True
    exponents: tuple[tuple[Entry, int], ...]

    def test(self, table: PartialTable, rank: int, tolerance: fmpq) -> bool:
        m = table.values
        margins: Counter[Slice] = Counter()
        for entry, f in self.exponents:
            margins.update(dict.fromkeys(enumerate(entry), f))
        ends = [(m[e] - tolerance if f > 0 else m[e] + tolerance, f) for e, f in self.exponents]
        if any(a < 0 for a in margins.values()) or any(x <= 0 for x, _ in ends):
            return False
        whole = sum(f for _, f in ends)
        with precision(256):
            bound = sum(a * arb(fmpq(a, whole)).log() for a in margins.values() if a)
            return sum(f * arb(x).log() for x, f in ends) > bound

    def explain(self, table: PartialTable) -> Iterator[Block]:
        yield Paragraph(
            "However the entries move within the tolerance, their product with these exponents "
            "is larger than independence allows."
        )
        yield Table([place(table, entry), str(f)] for entry, f in self.exponents)

    def to_json(self) -> dict[str, Any]:
        return {"exponents": self.exponents}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> BadProduct:
        return cls(tuple((indices(e), indices([f])[0]) for e, f in fields["exponents"]))


@dataclass(frozen=True)
class TooLight(Certificate):
    """Paths through the entries bound every cell from above, and the bounds add up to under 1."""

    kind, answer = "too little mass", False
    reads_tolerance = True

    def test(self, table: PartialTable, rank: int, tolerance: fmpq) -> bool:
        (m, n), most = table.shape, fmpq(0)
        deadline = Deadline()
        for row in progress(range(1, m + 1), "bounds", m):
            # Upper bounds on u_row / u_i, and on u_row v_j.
            ratios, cells = {row: fmpq(1)}, dict.fromkeys(range(1, n + 1), fmpq(1))
            for _ in range(min(m, n) + 1):
                deadline.require("bounding the cells")
                before = dict(ratios), dict(cells)
                for (i, j), x in table.values.items():
                    if i in ratios:
                        cells[j] = min(cells[j], ratios[i] * (x + tolerance))
                    if x > tolerance:
                        ratio = cells[j] / (x - tolerance)
                        ratios[i] = min(ratio, ratios.get(i, ratio))
                if before == (ratios, cells):
                    break
            if (most := most + sum(cells.values())) >= 1:
                return False
        return True

    def explain(self, table: PartialTable) -> Iterator[Block]:
        yield Paragraph("Even at their largest, the cells that the data allows add up to under 1.")

    def to_json(self) -> dict[str, Any]:
        return {}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> TooLight:
        return cls()


def check_within(table: PartialTable, tolerance: fmpq) -> Verdict:
    """A certified yes, a certified no, or undecided."""
    structure = Structure(table)
    if structure.is_completable():
        return Verdict(table, True, tolerance=tolerance)
    for proof in _proposals(structure, tolerance):
        if proof.test(table, 1, tolerance):
            return Verdict(table, proof.answer, proof, tolerance=tolerance)
    note = "No completion that near was found, and no proof that there is none."
    return Verdict(table, None, note=note, tolerance=tolerance)


def _proposals(structure: Structure, tolerance: fmpq) -> Iterator[Certificate]:
    table, deadline = structure.table, Deadline()
    if structure.positive:
        yield from _roundings(table, nearby_weights(structure))
    ROUNDED.require(len(table.values) + sum(table.shape), "the table has {} entries and lines")
    from semialg.solve import rounding_search

    yield from map(BadProduct, rounding_search.exponents(table, tolerance, deadline))
    yield TooLight()
    for weights in rounding_search.factors(table, deadline):
        yield from _roundings(table, weights)
    for weights in rounding_search.between_light_and_heavy(table, tolerance, deadline):
        yield from _roundings(table, weights)


def _roundings(table: PartialTable, weights: Weights) -> Iterator[Completion]:
    """Exact probability vectors near the weights, the shortest first."""
    # A large table is not worth many exact tests.
    for digits in (*range(1, 16), 30) if len(table.values) <= 1000 else (15, 30):
        counts = {line: round(Fraction(w) * 10**digits) for line, w in weights.items()}
        sums = [sum(n for line, n in counts.items() if line[0] == axis) for axis in (0, 1)]
        exact = {x: Quadratic(fmpq(n, sums[x[0]])) for x, n in sorted(counts.items()) if n}
        yield Completion(table.shape, exact)
