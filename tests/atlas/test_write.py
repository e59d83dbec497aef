import json
import math
import random

import pytest
from flint import fmpq, fmpq_mat

import semialg as sa
from semialg.atlas.records import generic_fibre


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    path = tmp_path_factory.mktemp("atlas") / "whole.jsonl"
    sa.write_atlas("3x3", path, workers=1)
    return path.read_bytes()


def test_records_of_the_2x2_patterns(tmp_path):
    summary = sa.write_atlas("2x2", tmp_path / "a.jsonl", workers=2)
    records = list(map(json.loads, (tmp_path / "a.jsonl").read_text().splitlines()))
    fields = [
        "size",
        "dimension",
        "completion_count",
        "generator_degrees",
        "zero_sets",
        "empty_lines",
    ]
    # Three entries lie on m11 (m11 + m12 + m21 - 1) + m12 m21 = 0; four on the sum and the minor.
    assert [[record[field] for field in fields] for record in records] == [
        [0, 0, None, [], 1, 4],
        [1, 1, None, [], 2, 2],
        [2, 2, 1, [], 4, 1],
        [2, 2, 2, [], 4, 0],
        [3, 2, 1, [2], 7, 0],
        [4, 2, 1, [1, 2], 9, 0],
    ]
    sa.save(summary, tmp_path / "summary.json")
    assert sa.load(tmp_path / "summary.json") == summary


@pytest.mark.parametrize("shape", ["3x3", "1x3", "2x2x2"])
def test_generic_fibres_match_the_jacobian_and_the_completions(shape):
    draw = random.Random(1)
    for pattern in (found.pattern for found in sa.pattern_classes(shape)):
        weights = [[draw.randint(1, 99) for _ in range(n)] for n in pattern.shape]
        point = [[fmpq(w, sum(line)) for w in line] for line in weights]
        # Logarithmic derivatives along the simplices, whose first coordinates take up the change.
        jacobian = [
            [
                (e[a] == i + 1) / u[i] - (e[a] == 1) / u[0]
                for a, u in enumerate(point)
                for i in range(1, len(u))
            ]
            for e in pattern
        ]
        dimension, fibre, count = generic_fibre(pattern)
        assert dimension == (fmpq_mat(jacobian).rank() if jacobian else 0)
        values = {e: math.prod(u[i - 1] for u, i in zip(point, e, strict=True)) for e in pattern}
        found = sa.completions(sa.PartialTable(pattern.shape, values))
        assert (found.dimension, found.count) == (fibre, count)


@pytest.mark.parametrize("kept", [0, 5, 500, 3000, -1, None])
def test_a_run_cut_anywhere_resumes_to_the_same_bytes(tmp_path, whole, kept):
    path = tmp_path / "cut.jsonl"
    path.write_bytes(whole[:kept])
    assert sa.write_atlas("3x3", path, workers=2).totals["patterns"] == 2**9
    assert path.read_bytes() == whole


def test_other_files_are_left_alone(cli, tmp_path, whole):
    path = tmp_path / "other.jsonl"
    for content in whole, b"notes", b"notes\n":
        path.write_bytes(content)
        run = cli("atlas", "2x2", "-o", path)
        assert run.status == 2 and "line 1" in run.err and path.read_bytes() == content


def test_a_limit_is_recorded_and_the_run_goes_on(cli, tmp_path):
    path = tmp_path / "a.jsonl"
    assert cli("atlas", "3x3", "-o", path, "--limit", "cells=5", "--workers", 2).status == 3
    records = list(map(json.loads, path.read_text().splitlines()))
    assert len(records) == 26 and not records[0]["gave_up"]
    assert "cells=5" in records[-1]["gave_up"][0] and records[-1]["zero_sets"] is None


def test_ideals_and_summary_are_added_to_a_finished_atlas(cli, tmp_path, whole):
    path, folder, table = tmp_path / "a.jsonl", tmp_path / "ideals", tmp_path / "table.tex"
    path.write_bytes(whole)
    assert cli("atlas", "3x3", "-o", path, "--polynomials", folder, "--summary", table).status == 0
    assert path.read_bytes() == whole and "512" in table.read_text()
    assert len(list(folder.iterdir())) == 26
    full = sa.export(sa.elimination_ideal("xxx/xxx/xxx"), "singular")
    assert (folder / "class-000026.sing").read_text() == full


def test_a_line_too_long_for_a_record_is_refused_and_kept(tmp_path, monkeypatch):
    sa.write_atlas("2x2", path := tmp_path / "a.jsonl", workers=1)
    monkeypatch.setattr("semialg.atlas.write._LINE_BYTES", 1000)
    path.write_bytes(content := path.read_bytes().split(b"\n")[0] + b" " * 2000)
    with pytest.raises(sa.InputError, match="line 1"):
        sa.write_atlas("2x2", path, workers=1)
    assert path.read_bytes() == content
