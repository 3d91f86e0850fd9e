import pytest

import conesolve as cs

MODEL = "Maximize\n 3 apples + pears + 1\nSubject To\n 1 <= apples + pears <= 4\nEnd\n"


def test_the_sense_the_constant_and_the_names_are_kept(lab):
    (lab.root / "a.lp").write_text(MODEL)
    assert lab.command("convert", "a.lp", "b.mps.gz") == 0
    source = cs.read_file("b.mps.gz")
    result = cs.solve(source.problem)
    assert source.objective(result.objective) == pytest.approx(13)
    assert source.by_name(result.x) == pytest.approx({"apples": 4, "pears": 0}, abs=1e-7)


@pytest.mark.parametrize(
    ("source", "target", "message"),
    [
        ("a.lp", "b.hdf5", "b.hdf5: FCLIB cannot hold a QuadraticProgram"),
        ("a.lp", "./a.lp", "is the file to be read"),
        ("b.lp", "a.lp", "No such file"),
        ("a.lp", "absent/b.mps", "absent/b.mps"),
    ],
)
def test_a_refusal_is_one_line_and_changes_no_file(lab, source, target, message):
    (lab.root / "a.lp").write_text(MODEL)
    assert lab.command("convert", source, target) == 2
    assert message in lab.stderr
    assert lab.stderr.count("\n") == 1
    assert [path.read_text() for path in lab.root.glob("*.*")] == [MODEL]
