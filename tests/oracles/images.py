"""Whether two of matplotlib's files show the same picture, whatever its version and the fonts.

Those two decide the glyphs, the margins, the ticks and how a curve is thinned out, so none of that
is compared. An SVG is read as its words and its shapes, with the frame of the axes as the unit
square. A PNG is read as its colours, without the black and grey of its words and its grid. So it
should have no legend, whose coloured keys move with the font.
"""

import re
from contextlib import suppress
from dataclasses import dataclass
from xml.etree import ElementTree

import numpy
from scipy.spatial import KDTree

SVG = "{http://www.w3.org/2000/svg}"
# As a part of the frame, which is about one point.
NEAR = 0.004
# Of the 255 levels of a colour.
SHADE = 2
# A PNG is averaged over so many squares a side, and each may be so many levels off.
SQUARES, TINT = 24, 12


def difference(first, second):
    """What differs between the two files, in a few words, or None."""
    if first.suffix == ".png":
        gap = abs(_warmth(first) - _warmth(second)).max()
        return f"the colours differ by up to {gap:.0f} levels" if gap > TINT else None
    ours, theirs = Drawing(first), Drawing(second)
    if ours.words != theirs.words:
        return f"the words are {ours.words} and {theirs.words}"
    for a, b in zip(ours.ranges, theirs.ranges, strict=True):
        if abs(a - b).max() > NEAR * abs(a[1] - a[0]):
            return f"an axis has the ranges {a} and {b}"
    if len(ours.shapes) != len(theirs.shapes):
        return f"there are {len(ours.shapes)} and {len(theirs.shapes)} shapes"
    for number, (a, b) in enumerate(zip(ours.shapes, theirs.shapes, strict=True), 1):
        if not a.looks_like(b):
            return f"shape {number} has another colour or style"
        if not (a.lies_on(b) and b.lies_on(a)):
            return f"shape {number} has moved"
    return None


def _warmth(path):
    """Red minus blue, which is 0 for every grey, over the box that holds all coloured pixels."""
    from PIL import Image

    with Image.open(path) as image:
        red, _, blue = numpy.array(image.convert("RGB"), "float32").transpose(2, 0, 1)
    rows, columns = (abs(red - blue) > TINT).nonzero()
    box = (red - blue)[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
    return numpy.array(Image.fromarray(box).resize((SQUARES, SQUARES), Image.BILINEAR))


@dataclass
class Shape:
    style: dict
    points: numpy.ndarray
    """Those of its outline that lie in the frame, closer together than `NEAR`."""

    def looks_like(self, other):
        def look(style):
            paints = [style.get(name, "none") for name in ("fill", "stroke")]
            kinds = [paint[0] for paint in paints]  # A colour, hatching or none.
            levels = [x for paint in paints if paint[0] == "#" for x in bytes.fromhex(paint[1:])]
            return (kinds, style.get("opacity"), "stroke-dasharray" in style), numpy.array(levels)

        (kind, levels), (other_kind, other_levels) = look(self.style), look(other.style)
        return kind == other_kind and (abs(levels - other_levels) <= SHADE).all()

    def lies_on(self, other):
        return (KDTree(other.points).query(self.points)[0] <= NEAR).all()


class Drawing:
    """The first axes of an SVG file. matplotlib writes each text as a comment beside its glyphs."""

    def __init__(self, path):
        parser = ElementTree.XMLParser(target=ElementTree.TreeBuilder(insert_comments=True))
        frame, *parts = ElementTree.parse(path, parser).find(f".//{SVG}g[@id='axes_1']")
        corners = _vertices(frame.find(f"{SVG}path"))
        self._origin, self._size = corners.min(axis=0), numpy.ptp(corners, axis=0)
        self.words, self.ranges, self.shapes = [], [], []
        for part in parts:
            name = part.get("id", "")
            if name.startswith("matplotlib.axis"):
                self._read_axis(part)
            elif name.startswith(("text", "legend")):
                self.words += _words(part)
            else:
                self._read_shapes(part)

    def _read_axis(self, axis):
        """Numbered ticks give the range of the axis. Other labels are words."""
        k, words, ends = len(self.ranges), _words(axis), [0, 1]
        ticks = [tick for tick in axis if "tick" in tick.get("id", "")]
        marks = [tick.find(f".//{SVG}use[@x][@style]") for tick in ticks]
        if None not in marks:
            with suppress(ValueError):
                values = [float(word.replace("−", "-")) for word in words[: len(ticks)]]
                places = [self._in_frame(_place(mark))[k] for mark in marks]
                ends = numpy.polyval(numpy.polyfit(places, values, 1), ends)
                words = words[len(ticks) :]
        self.words += words
        self.ranges.append(numpy.array(ends))

    def _read_shapes(self, group):
        for element in group:
            if element.tag == f"{SVG}g":
                self._read_shapes(element)
            elif element.tag in (f"{SVG}path", f"{SVG}use"):
                style = dict(re.findall(r"([\w-]+): ?([^;]+)", element.get("style", "")))
                corners = _vertices(element) if element.get("d") else [_place(element)]
                points = _traced(self._in_frame(corners))
                inside = points[(abs(points - 0.5) <= 0.5 + NEAR / 4).all(axis=1)]
                if len(inside):
                    self.shapes.append(Shape(style, inside))

    def _in_frame(self, points):
        return (points - self._origin) / self._size


def _words(group):
    return [comment.text.strip() for comment in group.iter(ElementTree.Comment)]


def _place(marker):
    return numpy.array([marker.get("x"), marker.get("y")], float)


def _vertices(path):
    points = numpy.array(re.findall(r"[ML] (\S+) (\S+)", path.get("d")), float)
    return numpy.vstack([points, points[:1]]) if "z" in path.get("d") else points


def _traced(corners):
    """Points at equal steps along the line through the corners."""
    lengths = numpy.append(0, numpy.hypot(*numpy.diff(corners, axis=0).T).cumsum())
    steps = numpy.linspace(0, lengths[-1], 2 + int(4 * lengths[-1] / NEAR))
    return numpy.column_stack([numpy.interp(steps, lengths, x) for x in corners.T])
