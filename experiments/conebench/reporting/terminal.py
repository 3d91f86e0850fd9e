"""Reports on the terminal."""

from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter
from textwrap import fill

from rich import box
from rich.console import Console, JustifyMethod
from rich.table import Table
from rich.text import Text

from conebench.reporting.agreement import Agreement
from conebench.reporting.overview import SPEED, Headline, Overview, tally
from conebench.reporting.report import Report
from conebench.reporting.statements import FINDINGS, claim_sheets
from conebench.reporting.tables import PUBLISHED, Sheet

_MOST_ROWS, _MOST_NAMED, _WIDEST = 120, 5, 100


def new_console(*, quiet: bool = False) -> Console:
    """Return a console that takes no text for markup, and is wide if it writes to a file."""
    console = Console(markup=False, highlight=False, emoji=False, quiet=quiet)
    if not console.is_terminal:
        console.width = 200
    return console


def show_sheet(console: Console, sheet: Sheet) -> None:
    """Print a table, or its first rows if it is long. A wide one comes in several parts."""
    rows = sheet.rows[:_MOST_ROWS]
    if sheet.title:
        console.print(printable(sheet.title), style="bold")
    for part in _parts(sheet, console.width):
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True, padding=(0, 1))
        for index in part:
            justify: JustifyMethod = "left" if index < sheet.labels else "right"
            table.add_column(printable(sheet.header[index]), justify=justify, overflow="fold")
        for row in rows:
            table.add_row(*(printable(row[index]) for index in part))
        console.print(table)
    if len(sheet.rows) > len(rows):
        console.print(f"{len(sheet.rows) - len(rows)} more rows are in the files.")


def _parts(sheet: Sheet, width: int) -> list[list[int]]:
    """Deal the columns into parts that fit, each with the labels, so that no number is folded."""
    widths = [2 + max(map(len, column)) for column in zip(sheet.header, *sheet.rows, strict=True)]
    labels = list(range(sheet.labels))
    parts = [labels.copy()]
    for index in range(sheet.labels, len(widths)):
        full = sum(widths[i] for i in (*parts[-1], index)) > width
        if full and parts[-1] != labels and sheet.header[index] != PUBLISHED:
            parts.append(labels.copy())
        elif full and len(parts[-1]) > sheet.labels + 1:  # the paper's figure stays beside ours
            parts.append([*labels, parts[-1].pop()])
        parts[-1].append(index)
    return parts


def show_report(console: Console, report: Report) -> None:
    """Print a study's first table, its verdicts, findings, notes and failures."""
    show_sheet(console, report.tables[0].sheet)
    for sheet in claim_sheets(report.claims):
        show_sheet(console, sheet)
    if report.findings:
        console.print(FINDINGS, style="bold")
    for text in (*(found.text for found in report.findings), *report.notes):
        console.print(printable(text))
    if report.failures:
        console.print()
        show_sheet(console, report.failures.sheet)
        for example in report.failures.examples:
            console.print(printable(example.heading), style="bold")
            for line in (*example.evidence.splitlines(), example.command):
                # A command must stay on one line.
                console.print(printable(f"  {line}"), soft_wrap=True)


def show_overview(console: Console, overview: Overview, agreement: Agreement | None) -> None:
    """Print the verdict on one screen."""

    def say(text: str, indent: int = 0, style: str = "") -> None:
        plain, width, margin = printable(text).plain, min(console.width, _WIDEST), " " * indent
        lines = fill(plain, width, initial_indent=margin, subsequent_indent=f"{margin}  ")
        console.print(lines, style=style, soft_wrap=True)

    def say_some(texts: list[str]) -> None:
        for text in texts[:_MOST_NAMED]:
            say(text, 2)
        if texts[_MOST_NAMED:]:
            say(f"The page has {len(texts) - _MOST_NAMED} more.", 2)

    say(overview.verdict or "No claim of a paper was tested.", style="bold")
    for paper in (paper for paper in overview.papers if paper.claims):
        say(f"{paper.authors}: {paper.verdict}.", 2)
        for claim in paper.differences:
            say(f"Differs: {claim.judgement.claim.text.removesuffix('.')}: {claim.figures}.", 4)
    if overview.own_claims:
        say(f"Our own claims: {tally(overview.own_claims, 'hold')}.", 2)
    if overview.headlines:
        console.print()
        say(SPEED, style="bold")
        for line in _speed_lines(overview.headlines):
            say(line, 2)
    console.print()
    for text in (overview.totals, *overview.notes):
        say(text)
    if agreement is not None:
        say(agreement.headline)
        say_some(agreement.disagreements)
        if agreement.paths:
            say(f"{agreement.paths} The page lists them.", 2)
    say("Faults:" if overview.faults else "No faults.", style="bold")
    say_some(overview.faults)


def _speed_lines(headlines: list[Headline]) -> Iterator[str]:
    """Yield a line for each study."""
    width = max(len(headline.problems) for headline in headlines)
    for _, group in groupby(headlines, attrgetter("study")):
        own = list(group)
        ratios = (f"{h.solver} {h.value}" + (f" ({h.caveat})" if h.caveat else "") for h in own)
        yield f"{own[0].problems:{width}}  {', '.join(ratios)}, against {own[0].against}"


def printable(text: str) -> Text:
    """Keep control characters away from the terminal."""
    return Text("".join(c if c.isprintable() else " " for c in text))
