import errno
import json
from dataclasses import dataclass
from io import FileIO
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp

import conebench
import conesolve as cs
from conebench.running.answers import packed, packed_answer, unpacked, unpacked_result

WRONG = "solver.exact.options.error=1e-3"


def answers(lab):
    path = lab.store.with_name("answers.jsonl")
    return path.read_text().splitlines() if path.exists() else []


@pytest.mark.parametrize(
    "value",
    [
        np.array([[np.nan, -np.inf], [0.1, 5e-324]]),
        np.arange(6, dtype=">i4").reshape(2, 3).T,
        np.empty((0, 3)),
        (np.array([1j]), [None, "a", True, np.inf, 2 - 1j]),
        {0: 3, (1, 2): {"array": "not one"}},
    ],
)
def test_values_come_back_exactly(value):
    again = unpacked(json.loads(json.dumps(packed(value), allow_nan=False)))
    np.testing.assert_equal(again, value)
    assert type(again) is type(value)


def test_a_sparse_matrix_comes_back():
    matrix = sp.random_array((4, 5), density=0.4, random_state=0)
    assert (unpacked(packed(matrix)) != matrix).nnz == 0


def test_reading_builds_no_object_that_the_file_chooses():
    with pytest.raises(ValueError, match="OBJECT"):
        unpacked({"array": ["O", [1], "AAAAAAAAAAA="]})
    with pytest.raises(TypeError, match="no result"):
        unpacked_result({"class": "read", "fields": {}, "omitted": []})


def test_a_subclass_keeps_the_fields_that_have_a_form():
    @dataclass(frozen=True, kw_only=True)
    class Mine(cs.Result):
        dual: np.ndarray
        handle: object

    claim = Mine(status=cs.Status.SOLVED, x=np.ones(2), dual=np.zeros(1), handle=object())
    again = unpacked_result(packed_answer({}, claim, {})["result"])
    assert (again.status, again.dual.tolist(), again.handle) == (cs.Status.SOLVED, [0], None)
    assert packed_answer({}, cs.Result(status=cs.Status.SOLVED, x=object()), {}) is None


def test_solutions_chooses_the_answers_and_missing_ones_are_made_up(lab):
    lab.run()
    lab.run(WRONG, "solutions=none")
    assert (lab.stored(), len(answers(lab))) == (12, 0)
    lab.run(WRONG)
    assert (lab.stored(), len(answers(lab))) == (18, 6)
    lab.run("solutions=all")
    lab.run("solutions=all")
    lab.run()
    assert (lab.stored(), len(answers(lab))) == (24, 12)


def test_one_trial_loads_with_its_problem(lab):
    lab.run(WRONG)
    answer = conebench.load_answer(lab.out, {"n": 2, "seed": 1})
    np.testing.assert_array_equal(answer.problem.q, -np.random.default_rng(1).uniform(1, 2, 2))
    np.testing.assert_array_equal(answer.result.x, 1e-3 - answer.problem.q)
    assert answer.result.status == "solved"
    assert answer.residuals == cs.verify(answer.problem, answer.result).residuals
    assert conebench.load_answer(lab.out, lab.trials().iloc[4]).record == answer.record
    with pytest.raises(conebench.UsageError, match="3 trials fit"):
        conebench.load_answer(lab.out, {"n": 2})
    lab.run()
    with pytest.raises(conebench.UsageError, match="no stored answer: run it with solutions=all"):
        conebench.load_answer(lab.out, {"n": 2, "seed": 1})


def test_a_kill_at_any_byte_of_an_answer_loses_no_finished_trial(lab):
    lab.run("solutions=all")
    records, whole = lab.store.read_text().splitlines(keepends=True), answers(lab)
    for kept in (1, 20, len(whole[3]) - 1, len(whole[3])):
        lab.store.write_text("".join(records[:3]))
        lab.store.with_name("answers.jsonl").write_text("\n".join([*whole[:3], whole[3][:kept]]))
        assert lab.run("solutions=all") == 0
        assert "3 trials to run, 3 stored" in lab.stdout
        assert conebench.verify_results(lab.out)["outcome"].tolist() == 6 * ["confirmed"]


def test_a_full_disk_keeps_even_the_trial_whose_answer_did_not_fit(lab, monkeypatch):
    class Filling(FileIO):
        def write(self, data):
            if self.tell() > 2500:
                raise OSError(errno.ENOSPC, "No space left on device")
            return super().write(data[:100])

    def opened(path, mode="r", *rest, usual=Path.open, **named):
        full = (path.name, mode) == ("answers.jsonl", "a+b")
        return Filling(path, mode) if full else usual(path, mode, *rest, **named)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", opened)
        assert lab.run("solutions=all") == 1
    assert "answers.jsonl: No space left on device" in lab.stderr
    kept = [json.loads(line) for line in answers(lab)]
    assert 0 < len(kept) == lab.stored() - 1
    assert lab.run("solutions=all") == 0
    assert conebench.verify_results(lab.out)["outcome"].tolist() == 6 * ["confirmed"]
