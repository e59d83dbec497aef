"""Matrices and ruled tables in LaTeX. One that is too large for a page is set in panels."""

from collections.abc import Iterator, Sequence

from semialg.base.shapes import all_entries
from semialg.formats.latex.displays import Line, aligned
from semialg.formats.latex.phrases import Words, decimal, star, whole
from semialg.formats.latex.widths import LINE, width
from semialg.notation.documents import Display, Grid, Table
from semialg.notation.phrases import Chain, Digits, Exact, Inline

Rows = Sequence[Sequence[str]]
Block = list[Line]
# The rows that fit a page, the space between columns, and what brackets take, alone or with a name.
_HEIGHT, _GAP, _BRACKETS, _MARGIN = 28, 10, 10, 60
# In a matrix that is too wide, an entry of more than so many points is given below it, by name.
_LONG = 45
# amsmath's matrices have at most so many columns.
_MATRIX_COLUMNS = 10


def _cell_width(cell: str) -> float:
    """A fraction in an array has the size of a script."""
    return _GAP + (0.85 if cell.lstrip("-").startswith(r"\frac") else 1) * width(cell)


def _panels(rows: Rows, room: float, labels: int = 0) -> list[list[int]]:
    """Runs of columns that fit side by side, each after the columns of labels."""
    widths = [max(map(_cell_width, column)) for column in zip(*rows, strict=True)]
    panels: list[list[int]] = []
    for k in range(labels, len(widths)):
        if not panels or sum(widths[j] for j in [*panels[-1], k]) > room:
            panels.append(list(range(labels)))
        panels[-1].append(k)
    return panels


def _body(rows: Rows) -> str:
    is_tall = any(r"\frac" in cell for row in rows for cell in row)
    return (" \\\\[1ex]\n" if is_tall else " \\\\\n").join("  " + " & ".join(row) for row in rows)


def _ruled(header: Sequence[str], rows: Rows, columns: str, labels: int) -> Iterator[Block]:
    for panel in _panels([header, *rows], LINE, labels):
        letters = "".join(columns[j] + "|" * (j < labels) for j in panel)
        for start in range(0, len(rows), _HEIGHT):
            body = _body([[row[j] for j in panel] for row in rows[start : start + _HEIGHT]])
            # A fraction in the first or the last row would touch a rule.
            is_tall = r"\frac" in body
            opening, closing = (r"\rule{0pt}{2.6ex}", "[1ex]") if is_tall else ("", "")
            text = (
                f"\\begin{{array}}{{|{letters}|}} \\hline\n"
                f"  {' & '.join(header[j] for j in panel)} \\\\ \\hline{opening}\n"
                f"{body} \\\\{closing} \\hline\n\\end{{array}}"
            )
            yield [Line("", text)]


def _total_width(rows: Rows) -> float:
    return sum(max(map(_cell_width, column)) for column in zip(*rows, strict=True))


def _shortened(cell: Inline, words: Words, named: list[Display]) -> Inline:
    """The name of a long entry, whose value then joins ``named``."""
    if not isinstance(cell, Exact) or _cell_width(whole(cell, words)) <= _LONG + _GAP:
        return cell
    named.append(Display(Chain(cell.symbol, [("=", cell.formula)])))
    return cell.symbol


def table_blocks(table: Table, words: Words) -> Iterator[Block]:
    rows, named = list(table.rows), list[Display]()
    # Measuring sets every cell once more, and only an exact number can give way to a name.
    has_numbers = any(isinstance(cell, Exact) for row in rows for cell in row)
    if has_numbers and _total_width([[whole(x, words) for x in row] for row in rows]) > LINE:
        rows = [[_shortened(cell, words, named) for cell in row] for row in rows]
    kinds = ({type(cell) for cell in column} for column in zip(*rows, strict=True))
    columns = "".join("r" if Digits in kind else "l" if str in kind else "c" for kind in kinds)
    header, *body = ([whole(cell, words) for cell in row] for row in [table.header, *rows])
    yield from _ruled(header, body, columns, int(table.has_labels))
    if named:
        yield list(aligned(named, words))


def _bracketed(rows: Rows) -> str:
    if len(rows[0]) <= _MATRIX_COLUMNS:
        return f"\\begin{{bmatrix}}\n{_body(rows)}\n\\end{{bmatrix}}"
    columns = f"@{{}}{'c' * len(rows[0])}@{{}}"
    return f"\\left[\\begin{{array}}{{{columns}}}\n{_body(rows)}\n\\end{{array}}\\right]"


def grid_blocks(grid: Grid, words: Words) -> Iterator[Block]:
    """A matrix in brackets, a tensor slice by slice, or with labels a ruled table."""
    cells, named = dict(grid.cells), list[Display]()

    def text(cell: Inline | None) -> str:
        if grid.is_pattern:
            return star(cell is not None)
        if isinstance(cell, Digits) and not grid.labels:
            return decimal(cell)  # The sign before the matrix says that it is rounded.
        return "{?}" if cell is None else whole(cell, words)

    def rows() -> list[list[str]]:
        columns = range(1, grid.shape[-1] + 1)
        starts = all_entries(grid.shape[:-1])
        return [[text(cells.get((*start, j))) for j in columns] for start in starts]

    if _total_width(rows()) > LINE - _MARGIN:
        cells = {entry: _shortened(cell, words, named) for entry, cell in cells.items()}
    if grid.labels:
        table = grid.as_table()
        header = [whole(label, words) for label in table.header]
        body = [[whole(old[0], words), *row] for old, row in zip(table.rows, rows(), strict=True)]
        yield from _ruled(header, body, "l" + "c" * grid.shape[-1], 1)
    else:
        yield from _slices(grid, rows())
    if named:
        yield list(aligned(named, words))


def _slices(grid: Grid, rows: Rows) -> Iterator[Block]:
    *outer, height, length = grid.shape
    sign = r"\approx" if any(isinstance(cell, Digits) for cell in grid.cells.values()) else "="
    letter = grid.letter or ("T" if outer else "M")
    is_named = outer or sign != "=" or len(_panels(rows, LINE - _BRACKETS)) > 1
    columns = _panels(rows, LINE - (_MARGIN if is_named else _BRACKETS))
    for number, start in enumerate(all_entries(outer)):
        for top in range(0, height, _HEIGHT):
            part = rows[number * height : (number + 1) * height][top : top + _HEIGHT]
            for panel in columns:
                matrix = _bracketed([[row[j] for j in panel] for row in part])
                spans = _span(top, len(part), height), _span(panel[0], len(panel), length)
                is_whole = not start and set(spans) == {r"\bullet"}
                if is_whole:
                    yield [Line("", matrix) if sign == "=" else Line(letter, f"{sign} {matrix}")]
                else:
                    indices = ",".join([*map(str, start), *spans])
                    yield [Line(f"{letter}_{{{indices}}}", f"{sign} {matrix}")]


def _span(before: int, count: int, length: int) -> str:
    """The indices of a panel on one axis."""
    if count == length:
        return r"\bullet"
    return str(before + 1) if count == 1 else f"{before + 1}:{before + count}"
