"""The tutorial, followed from top to bottom in an empty folder."""

import re
import runpy
import shlex
import sys
from pathlib import Path

from conebench import load_trials
from conebench.cli import main

PAGE = (Path(__file__).parents[1] / "docs" / "tutorial.md").read_text("utf-8")


def quicker(words):
    """Start one worker, and draw only the figures of the run whose files the tutorial uses."""
    if words[0] != "run":
        return words
    is_used = "study=nnls" in words and "out=results/early" not in words
    return [*words, "workers=1", *([] if is_used else ["figures=[]"])]


def test_the_tutorial_leads_to_a_table_and_a_figure(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.chdir(tmp_path)
    for language, name, text in re.findall(r'(?ms)^```(\w+)(?: title="(.*?)")?\n(.*?)^```', PAGE):
        if name:
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        for line in text.splitlines() if language == "sh" else ():
            if line.startswith("conebench"):
                assert main(quicker(shlex.split(line)[1:])) == 0, line
        for path in re.findall(r"\{(results/.*?)\}", text) if language == "latex" else ():
            assert (tmp_path / path).stat().st_size
    capsys.readouterr()
    runpy.run_path("analyse.py", run_name="__main__")
    assert "gradient" in capsys.readouterr().out
    assert len(load_trials(tmp_path / "results/latest/msoccp_size")) == 30
    assert load_trials(tmp_path / "results/latest/nnls")["verified"].all()
    assert load_trials(tmp_path / "results/early")["false_claim"].all()
