import gzip

import pytest

from conebench.reporting.quotes import refreshed

RATIO = "where: {solver: ours}, over: {solver: peer}, invert: true, across: geomean"


@pytest.fixture
def store(planted):
    """A packed store in a subfolder, with one seed on each of six files, as a public set has."""

    def plant(slowdown):
        trials = [{"solver": "ours", "file": f"f{k}", "verified": k > 0} for k in range(6)]
        trials += [{"solver": "peer", "file": f"f{k}", "cpu_s": slowdown} for k in range(6)]
        solved = {"measure": "verified", "statistic": "share", "where": {"solver": "ours"}}
        paper = {"by": ["file"], "rows": [{"file": f"f{k}", "iterations": 9} for k in (1, 2)]}
        folder = planted(
            trials,
            ["file"],
            folder="results/reference/public",
            findings=[{"name": "solved", "text": "We solve {count}.", **solved}],
            claims=[
                {"name": "ite", "text": "x", "measure": "iterations", "where": solved["where"]}
            ],
            published=paper,
            tables=[{"by": [], "columns": [{"label": "cpu"}]}],
        ).folder
        plain = folder / "trials.jsonl"
        (folder / "trials.jsonl.gz").write_bytes(gzip.compress(plain.read_bytes()))
        plain.unlink()

    plant(4.0)
    return plant


def test_page_follows_the_store(lab, store):
    page = lab.root / "page.md"
    template = (
        f'It is <!-- quote public {RATIO},\n text: "{{value}} times as fast" -->%s<!-- end -->.\n'
        'Solved: <!-- quote public/toy name: solved, text: "{count}" -->%s<!-- end -->\n'
        "Ours is <!-- quote public+public name: ite -->%s<!-- end -->.\n\n"
        "<!-- quote public table: summary, where: {solver: peer} -->%s<!-- end -->\n"
        "```\n<!-- quote an example -->3 times\n```\n"
    )
    page.write_text(template % ("9 times", "", "", ""))
    assert lab.command("quote", page, "--check") == 1
    assert "9 times" in page.read_text()
    assert lab.command("quote", page) == 0
    assert page.read_text() == template % (
        "4 times as fast (95% interval 4 to 4 over cases; 1 seed; 6 cases; ours failed 1 of 6, "
        "no ratio in 1 of 6 cases)",
        "5 of 6",
        "above the paper's in all 4 rows",
        "\n\n| solver | trials | failed | cpu |\n| --- | ---: | ---: | ---: |\n"
        "| peer | 6 | 0 | 4 |\n\n",
    )
    assert lab.command("quote", page, "--check") == 0
    store(2.0)
    assert lab.command("quote", page, "--check") == 1
    assert [line.split(":")[1] for line in lab.stdout.splitlines()] == ["1", "6"]


@pytest.mark.parametrize(
    ("text", "loose"),
    [
        ("It is 3.4 times as fast.", True),
        ("It is **25**\ntimes as fast.", True),
        ("A 3x gain", True),
        ("A 1.5\N{MULTIPLICATION SIGN} gain", True),
        ("It grew tenfold.", True),
        ("It takes twice as long.", True),
        ("by a factor of 24", True),
        ("It is 30% faster.", True),
        ("| case | peer's time over ours |\n| --- | --- |\n| a | 3.4 |\n", True),
        ("| case | seconds |\n| --- | --- |\n| a | 3.4 |\n", False),
        ("CPU times of a 3x3 or 3 \N{MULTIPLICATION SIGN} 3 matrix, and `2 times`", False),
    ],
)
def test_ratio_outside_a_quote_is_found(tmp_path, text, loose):
    (tmp_path / "page.md").write_text(text, encoding="utf-16", newline="\r\n")
    assert len(refreshed(tmp_path / "page.md", tmp_path).loose) == loose


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a <!-- quote public name: solve --><!-- end -->", "did you mean 'solved'"),
        ("a <!-- quote public mesure: x --><!-- end -->", "did you mean 'measure'"),
        ("a <!-- quote public where: {solver: x} --><!-- end -->", "no stored trial"),
        ("a <!-- quote public where: { --><!-- end -->", "cannot read the keys"),
        ("a <!-- quote public format: s --><!-- end -->", "not a number format"),
        ("a <!-- quote absent --><!-- end -->", "is no folder"),
        ("a <!-- quote public --> prose <!-- quote public --><!-- end -->", "must alternate"),
        ("- <!-- quote public --><!-- end -->", "starts with a quote"),
    ],
)
def test_bad_quote_is_one_line_and_changes_nothing(lab, store, text, message):
    page = lab.root / "page.md"
    page.write_text(f"Title\n{text}")
    assert lab.command("quote", page) == 2
    assert "page.md:2: " in lab.stderr
    assert message in lab.stderr
    assert page.read_text() == f"Title\n{text}"
