"""The comparison that holds the manual's images ignores the fonts, and notices other content."""

from pathlib import Path

import pytest

import semialg as sa
from tests.oracles.images import difference

matplotlib = pytest.importorskip("matplotlib")

OTHER_LOOK = {
    "font.family": "serif",
    "font.size": 14,
    "mathtext.fontset": "stix",
    "path.simplify": False,
    "savefig.pad_inches": 0.4,
}


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def region(path, false_branches=True):
    sa.plot_region("2x2:diag", path, false_branches=false_branches)


def surface(path, pattern="3x3:diag"):
    sa.plot_region(pattern, path)


def oval(path, t="0.16", label="t"):
    sa.plot_completions(f".09,?,?;?,.04,?;?,?,{t}", path, coordinates="u1,u2", label=label)


def residuals(path, counts="30,10,?;?,20,25;7,?,40"):
    sa.plot_residuals(sa.fit(counts), path)


@pytest.mark.parametrize(
    ("draw", "suffix"), [(region, "svg"), (oval, "svg"), (residuals, "svg"), (surface, "png")]
)
def test_fonts_and_margins_make_no_difference(draw, suffix):
    first, second = Path(f"first.{suffix}"), Path(f"second.{suffix}")
    draw(first)
    with matplotlib.rc_context(OTHER_LOOK):
        draw(second)
    assert first.read_bytes() != second.read_bytes()
    assert difference(first, second) is None


@pytest.mark.parametrize(
    ("draw", "change", "suffix", "noticed"),
    [
        (region, {"false_branches": False}, "svg", "the words"),
        (surface, {"pattern": "2x2x2:112,121,211"}, "png", "the colours"),
        (oval, {"t": "0.165"}, "svg", "an axis has the ranges"),
        (oval, {"label": "s"}, "svg", "the words"),
        (residuals, {"counts": "30,10,?;?,20,25;9,?,40"}, "svg", "the words"),
    ],
)
def test_another_picture_is_noticed(draw, change, suffix, noticed):
    first, second = Path(f"first.{suffix}"), Path(f"second.{suffix}")
    draw(first)
    draw(second, **change)
    assert difference(first, second).startswith(noticed)


@pytest.mark.parametrize(
    ("change", "noticed"),
    [
        (lambda line: line.set_ydata(line.get_ydata() + 0.02), "has moved"),
        (lambda line: line.set_data(line.get_xydata()[:300].T), "has moved"),
        (lambda line: line.set_color("red"), "colour or style"),
        (lambda line: line.set_linestyle("--"), "colour or style"),
        (lambda line: line.remove(), "shapes"),
    ],
)
def test_a_change_to_one_curve_is_noticed(change, noticed):
    figure = sa.plot_region("2x2:diag")
    figure.savefig("first.svg")
    change(figure.axes[0].lines[0])
    figure.savefig("second.svg")
    assert noticed in difference(Path("first.svg"), Path("second.svg"))
