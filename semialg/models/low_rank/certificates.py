"""The reasons for a yes or a no above rank one. Each can be tested again on the data."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from flint import fmpq, fmpq_poly

from semialg.algebra.minors import Minor
from semialg.algebra.real_algebraic import stated
from semialg.base.shapes import Entry, position_of
from semialg.base.stored import indices, typed
from semialg.models.families.model import Model
from semialg.models.families.ranks import HigherRank, Mixture, of_rank
from semialg.models.low_rank.blocks import Blocks, Box, slices_in
from semialg.models.low_rank.completions import remainder, with_entries
from semialg.models.low_rank.segment import Segment, holes_of
from semialg.models.shared.certificates import Asked, Certificate, saved_certificate
from semialg.models.shared.completion import Completion
from semialg.notation.documents import Display, Paragraph, Passage, Remark, counted
from semialg.notation.formulas import Number, total
from semialg.notation.phrases import Hint, Listing, Notation, dimensions
from semialg.notation.systems import Relation
from semialg.tables.partial_table import PartialTable

# People are shown up to so many forced entries or blocks, and so many entries of blocks.
_SHOWN_STEPS, _SHOWN_CELLS = 12, 40


@dataclass(frozen=True)
class WrongSum(Certificate):
    kind = "wrong sum"
    answer = False
    reads_rank = True

    def test(self, table: PartialTable, rank: int, tolerance: fmpq) -> bool:
        mass = sum(table.values.values())
        return mass > 1 or (mass < 1 and len(table.values) == math.prod(table.shape))

    def explain(self, table: PartialTable) -> Iterator[Passage]:
        rest = remainder(table)
        problem = "more than 1" if rest < 0 else "and no entry is left to take the rest"
        yield Paragraph("The observed entries sum to ", Number(1 - rest), f", {problem}.")


@dataclass(frozen=True)
class LowRankWitness(Certificate):
    kind = "low-rank completion"
    answer = True
    filling: Completion

    def test(self, table: PartialTable, rank: int, tolerance: fmpq) -> bool:
        return self.filling.completes(table, rank)

    def holds_under(self, table: PartialTable, model: Model, tolerance: fmpq) -> bool:
        return self.filling.completes(table, model=model)

    def with_data(self, table: PartialTable) -> Self:
        return replace(self, filling=self.filling.with_data(table))

    def explain(self, table: PartialTable) -> Iterator[Passage]:
        yield Paragraph("One completion is")
        yield from self.filling.with_data(table).table_and_factors()

    def to_json(self) -> dict[str, Any]:
        return self.filling.to_json()

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        return cls(Completion.from_json(fields))


def _segment(table: PartialTable) -> Segment:
    return Segment.filling(table.shape, table.values, holes_of(table.pattern))


def _has_root(f: fmpq_poly, end: fmpq) -> bool:
    """Whether a polynomial of degree at most two vanishes between 0 and ``end``."""
    vertex = [min(max(-f[1] / (2 * f[2]), 0), end)] if f[2] else []
    values = [f(x) for x in (0, end, *vertex)]
    return min(values) <= 0 <= max(values)


@dataclass(frozen=True)
class NonzeroMinors(Certificate):
    """One observed minor that is not zero, or minors with no common zero on the segment."""

    kind = "nonzero minors"
    answer = False
    reads_rank = True
    minors: tuple[Minor, ...]

    def polynomial(self, table: PartialTable) -> fmpq_poly:
        """The monic greatest common divisor of the minors, in the first unobserved entry."""
        return _segment(table).gcd(self.minors)

    def test(self, table: PartialTable, rank: int, tolerance: fmpq) -> bool:
        if not self.minors or not all(len(m.rows) == len(m.columns) > rank for m in self.minors):
            return False
        cells = {entry for minor in self.minors for entry in minor.entries()}
        if cells <= table.values.keys():
            return any(minor.at(table.values) for minor in self.minors)
        holes, s = holes_of(table.pattern), 1 - sum(table.values.values())
        if s < 0 or (len(holes) > 2 and s > 0):
            return False
        # This does without `Segment` on purpose, to be independent of the solver.
        # With X in one hole and s - X in the last, three values determine each minor.
        ends = holes[-2:] if s and len(holes) > 1 else ()
        start = {**table.values, **dict.fromkeys(holes, 0), **dict.fromkeys(holes[-1:], s)}
        points = [start | dict(zip(ends, (x, s - x), strict=False)) for x in (-1, 0, 1)]
        common = fmpq_poly()
        for left, middle, right in (map(minor.at, points) for minor in self.minors):
            common = common.gcd(fmpq_poly([2 * middle, right - left, right + left - 2 * middle]))
        return not _has_root(common, s)

    def explain(self, table: PartialTable) -> Iterator[Passage]:
        segment, first = _segment(table), self.minors[0]
        observed = table.values.keys() >= set(first.entries())
        if observed or not segment.ends:
            start = "The" if observed else "The sum fixes every unobserved entry, and then the"
            yield Paragraph(f"{start} minor on {first} is ", Number(first.at(segment.values)), ".")
            return
        x, y = map(table.pattern.symbol, segment.ends)
        places = ", and on ".join(map(str, self.minors))
        minors = "minors" if len(self.minors) > 1 else "minor"
        polynomial = self.polynomial(table)
        yield Paragraph("The sum gives ", Relation(x + y, "=", Number(segment.length)), ".")
        if polynomial.degree() == 0:
            yield Paragraph("No value of ", x, f" then annuls the {minors} on {places}.")
            return
        yield Paragraph(f"To annul the {minors} on {places}, ", x, " must solve")
        powers = reversed(list(enumerate(polynomial.numer().coeffs())))
        yield Display(Relation(total(int(c) * x**k for k, c in powers), "="))
        yield Remark("which has no root between 0 and ", Number(segment.length), ".")

    def to_json(self) -> dict[str, Any]:
        return {"minors": _minors_to_json(self.minors)}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        return cls(_minors_from_json(fields["minors"]))


def _minors_to_json(minors: Iterable[Minor]) -> list[dict[str, Any]]:
    return [{"rows": minor.rows, "columns": minor.columns} for minor in minors]


def _minors_from_json(items: Any) -> tuple[Minor, ...]:
    return tuple(Minor(indices(item["rows"]), indices(item["columns"])) for item in items)


class HigherRankCertificate(Certificate):
    """One that tells the mixtures of R tables from the matrices of rank R."""

    reads_rank = True

    def test(self, table: PartialTable, rank: int, tolerance: fmpq) -> bool:
        return self.holds_under(table, of_rank(rank).for_shape(table.shape), tolerance)


def _has_only_mixtures(model: Model) -> bool:
    return not isinstance(model, HigherRank) or model.is_mixture


def _refutes(inner: Certificate, table: PartialTable, model: Model) -> bool:
    """Whether a part of a certificate proves a no for the data that the rest has led to."""
    return not inner.answer and inner.is_independent and inner.verify(Asked(table, model))


@dataclass(frozen=True)
class ForcedEntries(HigherRankCertificate):
    """Each minor has one unknown entry, and fixes it. The last is negative, or ``then`` follows."""

    kind, answer = "forced entries", False
    minors: tuple[Minor, ...]
    then: Certificate | None = None

    def forced(self, table: PartialTable) -> dict[Entry, fmpq]:
        """The entries in order. A minor that does not fix exactly one raises an error."""
        values, found = dict(table.values), {}
        for minor in self.minors:
            (entry,) = (cell for cell in minor.entries() if cell not in values)
            values[entry] = fmpq(0)
            constant = minor.at(values)
            values[entry] = fmpq(1)
            values[entry] = found[entry] = constant / (constant - minor.at(values))
        return found

    def holds_under(self, table: PartialTable, model: Model, tolerance: fmpq) -> bool:
        if not all(len(m.rows) == len(m.columns) > model.rank for m in self.minors):
            return False
        forced = self.forced(table)
        if any(x < 0 for x in forced.values()):
            return True
        return self.then is not None and _refutes(self.then, with_entries(table, forced), model)

    def explain(self, table: PartialTable) -> Iterator[Passage]:
        forced = self.forced(table)
        steps = list(zip(self.minors, forced.items(), strict=True))
        if len(steps) > _SHOWN_STEPS:
            hint = Hint(" The minors are in the output of --format json.")
            count = f"{len(steps):,} minors in turn must vanish, and each forces one more entry."
            yield Paragraph(count, hint, " The last is this.")
        for minor, (entry, x) in steps[-1:] if len(steps) > _SHOWN_STEPS else steps:
            value = Relation(table.pattern.symbol(entry), "=", Number(x))
            yield Paragraph(f"The minor on {minor} must vanish, which forces ", value, ".")
        if self.then is None:
            yield Paragraph("That is negative.")
        else:
            yield Paragraph("From here on, the forced entries count as observed.")
            yield from self.then.explain(with_entries(table, forced))

    def to_json(self) -> dict[str, Any]:
        return {"minors": _minors_to_json(self.minors), "then": self.then and self.then.with_kind()}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        then = typed(fields, "then", dict, type(None))
        return cls(_minors_from_json(fields["minors"]), then and saved_certificate(then))


@dataclass(frozen=True)
class HeavyBlocks(HigherRankCertificate):
    """Observed boxes with no common slice, which need a mass above 1 however the terms share them.

    The test goes through the partitions again.
    """

    kind, answer = "heavy blocks", False
    boxes: tuple[Box, ...]
    terms: int

    def holds_under(self, table: PartialTable, model: Model, tolerance: fmpq) -> bool:
        lines = [line for box in self.boxes for line in slices_in(box)]
        if not (_has_only_mixtures(model) and model.rank <= self.terms and self.terms >= 2):
            return False
        if len(set(lines)) < len(lines) or any(len(box) != len(table.shape) for box in self.boxes):
            return False
        return next(Blocks(table, self.boxes, self.terms).partitions.fitting(), None) is None

    def explain(self, table: PartialTable) -> Iterator[Passage]:
        blocks = Blocks(table, self.boxes, self.terms)
        cells = [list(itertools.product(*box)) for box in blocks.boxes]
        is_part = sum(map(len, cells)) < sum(map(bool, table.values.values()))
        start = f"{'A part of the data has' if is_part else 'The data has'} "
        start += f"{counted(len(cells), 'fully observed block')} with no common "
        start += "line" if len(table.shape) == 2 else "slice"
        claim = f"In whatever way {self.terms} terms share them, they need"
        if sum(map(len, cells)) > _SHOWN_CELLS or len(cells) > _SHOWN_STEPS:
            yield Paragraph(f"{start}. {claim} a mass above 1.")
            return
        listed = [Listing([table.pattern.symbol(e) for e in box], "{}") for box in cells]
        yield Paragraph(f"{start}: ", Listing(listed), f". {claim} at least the mass")
        least = blocks.partitions.mass(blocks.partitions.best())
        yield Display(stated(Notation("mu", r"\mu"), [least]))
        yield Remark("which is more than 1.")

    def to_json(self) -> dict[str, Any]:
        return {"boxes": self.boxes, "terms": self.terms}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        boxes = tuple(tuple(map(indices, box)) for box in typed(fields, "boxes", list))
        return cls(boxes, typed(fields, "terms", int))


def flattened(table: PartialTable, axes: Sequence[int]) -> PartialTable:
    """The matrix whose rows are the cells of these axes, and whose columns those of the others."""
    sides = sorted(axes), [axis for axis in range(len(table.shape)) if axis not in axes]
    lengths = [[table.shape[axis] for axis in side] for side in sides]

    def flat(entry: Entry) -> Entry:
        pairs = zip(lengths, sides, strict=True)
        return tuple(position_of(n, (entry[axis] for axis in side)) + 1 for n, side in pairs)

    shape = tuple(map(math.prod, lengths))
    return PartialTable(shape, {flat(entry): x for entry, x in table.values.items()})


@dataclass(frozen=True)
class Flattening(HigherRankCertificate):
    """A mixture of tensors is one of matrices when it is `flattened`, and that matrix is none."""

    kind, answer = "flattening", False
    axes: tuple[int, ...]
    then: Certificate

    def holds_under(self, table: PartialTable, model: Model, tolerance: fmpq) -> bool:
        are_some = sorted(self.axes) == sorted(set(self.axes) & set(range(len(table.shape))))
        if not (are_some and _has_only_mixtures(model)):
            return False
        matrix = flattened(table, self.axes)
        return _refutes(self.then, matrix, Mixture(model.rank).for_shape(matrix.shape))

    def explain(self, table: PartialTable) -> Iterator[Passage]:
        matrix, numbers = flattened(table, self.axes), ", ".join(str(a + 1) for a in self.axes)
        yield Paragraph(
            "Write the table as a ",
            dimensions(matrix.shape),
            f" matrix, with a row for each index of {'axes' if self.axes[1:] else 'axis'} "
            f"{numbers} and the other indices in lexicographic order. ",
            "It would be such a mixture too.",
        )
        yield from self.then.explain(matrix)

    def to_json(self) -> dict[str, Any]:
        return {"axes": self.axes, "then": self.then.with_kind()}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        return cls(indices(fields["axes"]), saved_certificate(typed(fields, "then", dict)))
