"""The index.html of a result folder, which holds its figures and links the other files."""

import os
from base64 import b64encode
from collections import Counter
from functools import partial
from math import inf
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined

from conebench.config.report_schema import ClaimKind
from conebench.reporting.claims import Judgement, Verdict
from conebench.reporting.comparison import Comparison
from conebench.reporting.report import STATEMENTS, Report
from conebench.reporting.statements import FINDINGS, HEADINGS
from conebench.reporting.style import DPI
from conebench.reporting.wording import counted
from conebench.running.store import write_whole

_CSS_DPI = 96
TEMPLATES = Environment(
    loader=PackageLoader("conebench.reporting", "."),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


class Image(NamedTuple):
    """A PNG in base 64, and its width on the page."""

    title: str
    data: str
    width: int

    @classmethod
    def of(cls, title: str, png: bytes) -> "Image":
        """Wrap the content of a PNG file."""
        return cls(title, b64encode(png).decode(), int.from_bytes(png[16:20]) * _CSS_DPI // DPI)


def render(template: str, folder: Path, **values: Any) -> Path:
    """Write a folder's index.html. Every value is escaped."""
    write_whole(folder / "index.html", TEMPLATES.get_template(template).render(values))
    return folder / "index.html"


def write_page(folder: Path, reports: list[Report], comparison: Comparison | None = None) -> Path:
    """Write the page of these studies, with their figures inside it."""

    def place(report: Report) -> tuple[float, str]:
        order = report.results.config.order
        return inf if order is None else order, report.results.name

    reports = sorted(reports, key=place)
    claims: dict[ClaimKind, dict[str, list[tuple[str, Judgement]]]] = {k: {} for k in HEADINGS}
    for report in reports:
        for claim in report.claims:
            # Our own claims must not stand under a paper's name.
            paper = "" if claim.kind is ClaimKind.own else report.results.config.paper or ""
            claims[claim.kind].setdefault(paper, []).append((report.results.name, claim))
    return render(
        "page.html.jinja",
        folder,
        reports=reports,
        totals=_totals(reports),
        claims={kind: papers for kind, papers in claims.items() if papers},
        counts=Counter((claim.kind, claim.verdict) for r in reports for claim in r.claims),
        verdicts=list(Verdict),
        headings=HEADINGS,
        findings_title=FINDINGS,
        comparison=comparison,
        images=_images,
        files=partial(_files, folder),
    )


def _totals(reports: list[Report]) -> str:
    tables = [report.results.comparable for report in reports]
    verified, false = (sum(t[name].sum() for t in tables) for name in ("verified", "false_claim"))
    trials, studies = sum(map(len, tables)), f"{len(tables)} stud{'ies' if tables[1:] else 'y'}"
    return (
        f"{studies}, {counted(trials, 'trial')}: {verified} verified and {trials - verified} "
        f"failed, with {counted(false, 'false claim')}."
    )


def _images(report: Report) -> list[Image]:
    found = ((s, report.results.folder / f"{s.name}.png") for s in report.results.config.figures)
    return [Image.of(s.title or s.name, path.read_bytes()) for s, path in found if path.exists()]


def _files(page_folder: Path, report: Report) -> list[tuple[str, str]]:
    """Return the name and the relative address of each of a study's CSV, TeX and PDF files."""
    names = [f"{table.name}.{ending}" for table in report.tables for ending in ("csv", "tex")]
    names += [STATEMENTS, "trials.csv", *(f"{s.name}.pdf" for s in report.results.config.figures)]
    paths = (report.results.folder / name for name in names)
    return [
        (path.name, quote(Path(os.path.relpath(path, page_folder)).as_posix()))
        for path in paths
        if path.exists()
    ]
