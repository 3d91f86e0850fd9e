"""The packaging and the manual."""

import json
import re
import shlex
import tomllib
from pathlib import Path

import pytest

from conebench.config.compose import compose
from conebench.config.folders import config_folders
from conebench.reporting.quotes import refreshed

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE
    )


def test_every_package_reaches_the_wheel():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    found = {
        ".".join([name, *source.parent.relative_to(ROOT / folder).parts])
        for name, folder in settings["package-dir"].items()
        for source in (ROOT / folder).rglob("*.py")
    }
    assert found == set(settings["packages"])


def test_the_tests_and_the_manual_reach_the_sdist(monkeypatch):
    packed = pytest.importorskip("setuptools.command.egg_info").FileList()
    monkeypatch.chdir(ROOT)
    for line in Path("MANIFEST.in").read_text().splitlines():
        if not line.startswith("#"):
            packed.process_template_line(line)
    files = (path for folder in ("tests", "docs") for path in Path(folder).rglob("*"))
    needed = {str(path) for path in files if path.suffix in (".py", ".md", ".yaml", ".json")}
    assert "tests/conftest.py" in needed
    assert needed <= set(packed.files)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.stem)
def test_python_examples_run(page, tmp_path, monkeypatch, capsys):
    """Run a page's examples. A comment after a `print` gives the start of what it prints."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "docs").symlink_to(ROOT / "docs")
    code = "\n".join(blocks(page, "python"))
    exec(compile(code, page.name, "exec"), {"__name__": "example"})
    printed = capsys.readouterr().out
    for promised in re.findall(r"^print\(.*\)  # prints (.*)$", code, re.MULTILINE):
        assert promised in printed


@each_page
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)[^)\s]*\)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", ["README.md", "docs/performance.md"])
def test_ratios_are_quoted_from_the_reference_run(page):
    """If this fails after a new reference run, `make quotes` mends it."""
    fresh = refreshed(ROOT / page, ROOT / "results" / "reference")
    assert fresh.stale + fresh.loose == []


def test_the_gate_needs_no_external_program():
    """The gate counts a skipped trial as missing, and `make` installs only Python packages."""
    stores = (ROOT / "tests" / "benchmarks" / "baseline").glob("*/trials.jsonl")
    lines = (line for store in stores for line in store.read_text("utf-8").splitlines())
    solvers = {json.loads(line)["solver"] for line in lines}
    assert "auto" in solvers
    assert not [name for name in solvers if name.startswith(("csdp", "siconos"))]


def test_documented_studies_compose():
    pages = (page for page in PAGES if page.stem != "tutorial")  # which has a test of its own
    lines = (line for page in pages for block in blocks(page, "sh") for line in block.splitlines())
    commands = [
        shlex.split(line, comments=True) for line in lines if line.startswith("conebench run")
    ]
    assert commands
    for words in commands:
        if "-m" not in words:
            overrides = [word for word in words if "=" in word]
            name = overrides.pop(0).removeprefix("study=")
            with config_folders(ROOT / "docs" / "example") as folders:
                assert compose(name, overrides, folders).solvers
