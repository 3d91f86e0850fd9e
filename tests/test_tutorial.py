"""The tutorial, followed from top to bottom in an empty folder."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

from conebench import load_trials

PAGE = (Path(__file__).parents[1] / "docs" / "tutorial.md").read_text("utf-8")


def test_the_tutorial_leads_to_a_table_and_a_figure(tmp_path):
    def python(*words):
        done = subprocess.run(
            [sys.executable, *words], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    for language, name, text in re.findall(r'(?ms)^```(\w+)(?: title="(.*?)")?\n(.*?)^```', PAGE):
        if name:
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        for line in text.splitlines() if language == "sh" else ():
            if line.startswith("conebench"):
                python("-m", *shlex.split(line))
        for path in re.findall(r"\{(results/.*?)\}", text) if language == "latex" else ():
            assert (tmp_path / path).stat().st_size
    assert "gradient" in python("analyse.py")
    assert len(load_trials(tmp_path / "results/latest/msoccp_size")) == 30
    assert load_trials(tmp_path / "results/latest/nnls")["verified"].all()
    assert load_trials(tmp_path / "results/early")["false_claim"].all()
