"""The index.html of a result folder, which holds its figures and links the other files."""

import os
from base64 import b64encode
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined

from conebench.config.report_schema import ClaimKind
from conebench.reporting.agreement import Agreement
from conebench.reporting.overview import SPEED, Paper, Stated, overview, tally
from conebench.reporting.report import STATEMENTS, Report
from conebench.reporting.statements import FINDINGS, HEADINGS
from conebench.reporting.style import DPI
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


def write_page(
    folder: Path, reports: list[Report], agreement: Agreement | None = None, note: str = ""
) -> Path:
    """Write the page of these studies, with their figures inside it."""
    summary = overview(reports)
    claims: dict[ClaimKind, dict[str, list[Stated]]] = {kind: {} for kind in HEADINGS}
    for paper in summary.papers:
        for claim in paper.claims:
            claims[claim.judgement.kind].setdefault(paper.title, []).append(claim)
    if summary.own_claims:  # which must not stand under a paper's name
        claims[ClaimKind.own][""] = summary.own_claims
    return render(
        "page.html.jinja",
        folder,
        overview=summary,
        several=len(reports) > 1,
        note=note,
        claims={kind: papers for kind, papers in claims.items() if papers},
        tally=tally,
        headings=HEADINGS,
        findings_title=FINDINGS,
        speed_title=SPEED,
        agreement=agreement,
        images=_images,
        leading_image=_leading_image,
        files=partial(_files, folder),
    )


def _leading_image(paper: Paper) -> tuple[str, Image] | None:
    """Return the figure that stands for a paper, with its study. By default it is the first."""
    for report in sorted(paper.reports, key=lambda r: r.results.config.highlight.figure is None):
        for image in _images(report, report.results.config.highlight.figure):
            return report.results.name, image
    return None


def _images(report: Report, only: str | None = None) -> list[Image]:
    specs = (spec for spec in report.results.config.figures if only in (None, spec.name))
    found = ((spec, report.results.folder / f"{spec.name}.png") for spec in specs)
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
