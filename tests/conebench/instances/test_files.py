import lzma
import shutil
from dataclasses import replace
from math import inf
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import conesolve as cs
from conebench import Skip, UsageError, load_trials, run_study
from conebench.cli import main
from conebench.instances.files import discover, from_file
from conebench.instances.optima import Optima

FILES = Path(__file__).parents[2] / "conesolve" / "formats" / "fixtures"


@pytest.fixture
def folder(tmp_path):
    (made := tmp_path / "data").mkdir()
    for name in ("ranged.qps", "disc.cbf"):
        shutil.copy(FILES / name, made)
    return made


def test_lp_files_and_every_packing_are_found(tmp_path):
    (tmp_path / "a.mps.xz").write_bytes(lzma.compress((FILES / "ball.mps").read_bytes()))
    shutil.make_archive(str(tmp_path / "b"), "zip", FILES, "ball.mps")
    shutil.copy(FILES / "mix.lp", tmp_path)
    (tmp_path / "optima.csv").write_text("name,optimum\na,25\nb,25\nmix,11.5")
    found = {name: from_file(tmp_path, name) for name in discover(tmp_path)["file"]}
    assert list(found) == ["a.mps.xz", "b.zip", "mix.lp"]
    for instance in found.values():
        assert cs.solve(instance.problem).objective == pytest.approx(instance.optimum, abs=1e-5)


def optimum(folder, content, file="a.qps.gz"):
    (folder / "optima.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return Optima(folder).of(file)


@pytest.mark.parametrize(
    "content",
    [
        "name,optimum\na,-1.25\n",
        "name,optimum\r\na,-1.25\r\n".encode("utf-16"),
        "sep=;\nMy optima\n\nName;Optimum;\na;-1,25;\n;;\n".encode("utf-8-sig"),
        '"optimum"\t"note"\t"name"\n\N{MINUS SIGN}0.125D1\tx\tA.QPS\n',
        'name, optimum\n# a comment\na, 9\na.qps.gz, "-1,25"\nb,\n',
    ],
)
def test_optima_as_people_save_them(folder, content):
    assert optimum(folder, content) == pytest.approx((-1.25, 0.01))


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("5.69e+01", (56.9, 0.1)),
        ("-0.9460", (-0.946, 1e-4)),
        ("436", (436, 1)),
        ("5", (5, 0)),
        ("0.0", (0, 0)),
        ("Primal infeasible", (inf, 0)),
        ("dual infeasible", (-inf, 0)),
        ("NA", None),
    ],
)
def test_a_value_knows_its_last_digit(folder, cell, expected):
    assert optimum(folder, f"name,optimum\na,{cell}\n") == pytest.approx(expected)


def test_accents_match_however_they_are_encoded(folder):
    assert optimum(folder, "name,optimum\ncafe\u0301,3\n", "caf\u00e9.qps").value == 3


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,1\n", "no header"),
        ("name,optimum\na,about 3\n", "line 2: expected a number"),
        ("name,optimum\na,1,5\n", "line 2: the row has more cells"),
        ('name,optimum\na,"1,234"\n', "line 2: the comma .* is ambiguous"),
        ('name,optimum\na,"1\nb,2\n', "line 3: unexpected end"),
        ("name,optimum\na,1\na,2\n", "line 3: 'a' has two different optima"),
    ],
)
def test_faults_in_optima_are_named(folder, content, message):
    with pytest.raises(UsageError, match=f"optima.csv.*{message}"):
        optimum(folder, content)


@pytest.mark.parametrize(
    ("file", "published", "confirmed"),
    [
        ("ranged.qps", "7.0000000", True),
        ("ranged.qps", "7.0000300", True),  # a solver's output with too many digits
        ("ranged.qps", "6.995", False),
        ("ranged.qps", "7.0010000", False),
        ("ranged.qps", "8", False),
        ("ranged.qps", "infeasible", False),
        ("disc.cbf", "9.99", True),  # cut, not rounded
        ("disc.cbf", "-10", False),
    ],
)
def test_a_published_value_refutes_only_beyond_its_precision(folder, file, published, confirmed):
    optimum(folder, f"name,optimum\n{file},{published}\n")
    instance = from_file(folder, file)
    result = cs.solve(instance.problem)
    assert instance.confirm(result) is confirmed
    assert (instance.measures(result)["accuracy"] <= 1e-6) is confirmed


def test_a_loose_tol_is_no_false_claim(folder):
    optimum(folder, "name,optimum\nranged,7\n")
    instance = from_file(folder, "ranged.qps")
    rough = replace(cs.solve(instance.problem), objective=7.007)
    assert not instance.confirm(rough)
    assert instance.confirm(replace(rough, tol=1e-3))


def test_the_digest_covers_a_file_and_its_own_optimum(folder):
    first = discover(folder)["file"]
    optimum(folder, "name,optimum\nranged,7\n")
    second = discover(folder)["file"]
    (folder / "disc.cbf").write_text("changed")
    third = discover(folder)["file"]
    assert [first[name] == second[name] for name in first] == [True, False]
    assert [second[name] == third[name] for name in first] == [False, True]


def test_a_folder_without_problems_names_its_subfolders(folder):
    (folder.parent / "._a.qps").touch()
    with pytest.raises(UsageError, match=r"no problem file.*one of them: data"):
        discover(folder.parent)


def test_a_broken_link_is_skipped(folder):
    (folder / "gone.mps").symlink_to(folder / "absent")
    assert "gone.mps" in discover(folder)["file"]
    with pytest.raises(Skip, match=r"gone\.mps"):
        from_file(folder, "gone.mps")


def test_the_study_counts_false_claims_and_shows_refused_files(folder, tmp_path, capsys):
    shutil.copy(FILES / "ranged.qps", folder / "=wrong <b>.QPS")
    (folder / "cut.qps").write_text("NAME\nROWS\n N cost\n")
    (folder / "whole.cbf").write_text("VER\n1\nINT\n1\n0\n")
    optimum(folder, "name,optimum\nranged,7\ndisc,10\n=wrong <b>,7.5\n")
    out = tmp_path / "out"
    words = [f"data_dir={folder}", f"out={out}", "solvers=[auto,clarabel]", "workers=1", "tol=1e-7"]
    assert main(["run", "study=files", *words]) == 0

    trials = load_trials(out).query("solver == 'auto'").set_index("file")
    assert list(trials.index[trials["verified"]]) == ["disc.cbf", "ranged.qps"]
    assert trials.loc["disc.cbf", "file_objective"] == pytest.approx(10, abs=1e-5)
    summary = pd.read_csv(out / "files" / "summary.csv").set_index("solver").loc["auto"]
    assert summary["accuracy_share_0.001"] == pytest.approx(2 / 3)
    assert summary["false_claim_sum"] == 1
    assert (out / "files" / "profile.png").exists()
    for text in (capsys.readouterr().out, (out / "index.html").read_text()):
        assert "cut.qps, line 3: the file is truncated" in text
        assert "whole.cbf, line 3: unsupported: integer variables" in text


def test_the_standard_shares_stand_beside_the_strict_check(tmp_path):
    """For min s(x^2/2 - x), the point 1/2 has the dual residual s/2, and is wrong for every s."""

    def half(problem):
        return cs.QuadraticResult(status=cs.Status.SOLVED, x=[0.5], y=[], z=[], z_box=[0.0])

    scales = [1, 1e-4, 1e-7, 1e-10]
    for place, s in enumerate(scales):
        cs.write(cs.QuadraticProgram([[s]], [-s]), tmp_path / f"{place}.qps")
    settings = {"data_dir": str(tmp_path), "out": str(tmp_path / "out"), "figures": []}
    trials = run_study("files", solvers=[half], workers=1, **settings)
    assert trials["standard_residual"].tolist() == pytest.approx([s / 2 for s in scales], 1e-9, 0)
    row = pd.read_csv(tmp_path / "out" / "files" / "standard.csv").iloc[0]
    assert row.filter(like="share").tolist() == [0.75, 0.5, 0.25, 0]


def test_a_point_of_a_problem_published_as_infeasible_is_at_no_level(folder):
    optimum(folder, "name,optimum\nranged,infeasible\n")
    instance = from_file(folder, "ranged.qps")
    assert instance.measures(cs.solve(instance.problem))["standard_residual"] == inf


def test_a_certificate_that_misses_tol_counts_at_a_coarser_level(tmp_path):
    cs.write(cs.QuadraticProgram(None, [1], G=[1], h=-1, lb=0), tmp_path / "a.mps")
    instance = from_file(tmp_path, "a.mps")
    rough = replace(cs.solve(instance.problem), certificate=np.array([1, -1.00001]))
    refused = cs.certify(rough, cs.verify(instance.problem, rough))
    assert refused.status == cs.Status.INACCURATE
    assert 1e-6 < instance.measures(refused)["standard_residual"] < 1e-4


def test_the_study_names_files_and_optima_that_it_passes_over(folder, tmp_path, capsys):
    for name in ("big.mps.zst", "README.md"):
        (folder / name).write_text("x")
    (folder / "packed.mps.xz").write_bytes(lzma.compress((folder / "ranged.qps").read_bytes()))
    optimum(folder, "name,optimum\nrangd,7\nDISC,10\npacked,7\n")
    words = [f"data_dir={folder}", f"out={tmp_path}/out", "solvers=auto", "workers=1", "figures=[]"]
    assert main(["run", "study=files", *words]) == 0
    for text in (capsys.readouterr().out, (tmp_path / "out" / "index.html").read_text()):
        assert "Skipped big.mps.zst: the name ends in none of" in text
        assert "rangd" in text
        assert "(is it ranged.qps?) in optima.csv: no file has that name" in text
        assert "README" not in text
        assert "DISC" not in text
    packed = load_trials(tmp_path / "out").set_index("file").loc["packed.mps.xz"]
    assert (packed["verified"], packed["published"]) == (True, 7)
