"""The manual's GitHub workflow, and ours."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
import yaml

from conebench.commands import continuous
from conebench.reporting.comparison import Comparison

ROOT = Path(__file__).parents[3]
DOCUMENTED = re.search(r"```yaml\n(.*?)```", (ROOT / "docs/regressions.md").read_text(), re.DOTALL)[
    1
]


def test_documented_command_writes_the_file_that_the_next_steps_read(lab, monkeypatch):
    jobs = []
    monkeypatch.setattr(continuous, "run", lambda job: jobs.append(job) or Comparison())
    *_, compare, show, comment = yaml.safe_load(DOCUMENTED)["jobs"]["benchmark"]["steps"]
    assert lab.command(*shlex.split(compare["run"])[1:]) == 0
    assert (jobs[0].base, jobs[0].config_dir, jobs[0].runs[0][0]) == (
        "HEAD^",
        "bench",
        "study=mine",
    )
    (written,) = lab.root.glob("*.md")
    assert all(written.name in shlex.split(step["run"]) for step in (show, comment))


@pytest.mark.skipif(shutil.which("actionlint") is None, reason="actionlint is not installed")
@pytest.mark.parametrize(
    "text", [DOCUMENTED, (ROOT / ".github/workflows/ci.yml").read_text()], ids=["manual", "ours"]
)
def test_actionlint_accepts(text):
    done = subprocess.run(["actionlint", "-"], input=text, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
