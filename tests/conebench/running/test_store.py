import csv
import io
import json

import pandas as pd
import pytest

from conebench.reporting.markup import to_csv

DAMAGE = [
    {"params": None},
    {"key": []},
    {"cpu_s": "x"},
    {"seed": "0"},
    {"solver": {}},
    {"verified": "yes"},
    {"timeout": []},
    {"measures": 3},
    {"series": {"history": [1]}},
    {"message": 5},
    {"format": None},
    {"answer": {}},
]


def test_damaged_records_are_passed_over_with_a_note_and_run_again(lab):
    lab.run("seeds=7")
    records = [json.loads(line) for line in lab.store.read_text().splitlines()]
    changes = zip(records, [{}, *DAMAGE, {}], strict=True)
    lab.store.write_text("".join(json.dumps(record | change) + "\n" for record, change in changes))
    assert lab.command("report", lab.out) == 0
    assert "Passed over 12 damaged lines of trials.jsonl, the first at line 2." in lab.stdout
    assert len(lab.trials()) == 2
    assert lab.run("seeds=7") == 0
    assert lab.trials()["verified"].sum() == 14


@pytest.mark.parametrize("text", ["10%\r=1+1", 'a"\r\n"=b', "a\n=b", "a,\r"])
def test_a_line_break_stays_inside_its_csv_cell(text):
    written = to_csv(pd.DataFrame({"message": [text, "plain"], "n": [1, 2]}))
    rows = list(csv.reader(io.StringIO(written, newline="")))
    assert rows == [["message", "n"], [text, "1"], ["plain", "2"]]
    assert written.endswith(",1\nplain,2\n")
