"""Everything that is derived from one study's stored trials."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches

from conebench.config.report_schema import ClaimKind
from conebench.errors import UsageError
from conebench.reporting.claims import Judgement, Verdict, judge
from conebench.reporting.conditions import overrides
from conebench.reporting.failures import Failures, failures
from conebench.reporting.findings import Finding, finding
from conebench.reporting.markup import markdown_text, to_csv, to_latex, to_markdown
from conebench.reporting.results import Results
from conebench.reporting.statements import FINDINGS, claim_sheets, statement_table
from conebench.reporting.style import color_of, solver_styles
from conebench.reporting.tables import Summary, summaries
from conebench.reporting.wording import counted, shown
from conebench.running.store import STORE, write_whole
from conebench.running.trial import FAULTS, SKIPPED
from conebench.schema import Config

STATEMENTS = "statements.csv"

_MOST_CAUSES = 8


@dataclass(frozen=True)
class Report:
    """A study's tables, verdicts and findings, and notes on what they leave out."""

    results: Results
    tables: list[Summary]
    claims: list[Judgement]
    findings: list[Finding]
    failures: Failures | None
    notes: list[str]

    @property
    def healthy(self) -> bool:
        """Whether no trial crashed and no claim failed."""
        crashed = self.results.trials["status"].isin(FAULTS).any()
        return not crashed and all(claim.verdict is not Verdict.FAILED for claim in self.claims)


def report_on(results: Results) -> Report:
    """Summarise and judge a study's trials."""
    config = results.config
    check_layout(config)
    findings = (finding(results, statement) for statement in config.findings)
    return Report(
        results,
        summaries(results),
        [judge(results, claim) for claim in config.claims],
        [found for found in findings if found is not None],
        failures(results),
        _notes(results),
    )


def check_layout(config: Config) -> None:
    """Refuse names, formats, colours and claims that the report could not use."""
    for name in [table.name for table in config.tables] + [spec.name for spec in config.figures]:
        if not re.fullmatch(r"\w[\w.-]*", name) or name == "trials":
            raise UsageError(f"{name!r} cannot name a table or a figure: use letters and digits")
    columns = (column for table in config.tables for column in table.columns)
    formats = [c.format for c in columns] + [s.format for s in (*config.claims, *config.findings)]
    for spec in formats:
        if not re.fullmatch(r"[+,]*(\.\d{1,2})?[efg%]", spec):
            raise UsageError(f"{spec!r} is not a number format such as .3g, .2f, .1e or .0%")
    solver_styles(config.solver if config.figures else {})
    for figure in config.figures:
        for color in filter(None, (layer.color for layer in figure.layers)):
            color_of(color)
        if not set(figure.free_axes) <= {"x", "y"}:
            raise UsageError(f"figure {figure.name}: free_axes may list only x and y")
    for claim in config.claims:
        bounded = claim.at_most is not None or claim.at_least is not None
        if claim.kind is ClaimKind.published and bounded:
            raise UsageError(
                f"claim {claim.text!r}: a bound is our test, so set kind: paper or own"
            )
        if claim.kind in (ClaimKind.paper, ClaimKind.own) and not bounded and claim.equals is None:
            raise UsageError(f"claim {claim.text!r} needs equals, at_most or at_least")


def write_files(report: Report) -> None:
    """Write the tables and figures into the study's folder."""
    folder = report.results.folder
    write_whole(folder / "trials.csv", to_csv(report.results.trials))
    if report.claims or report.findings:
        write_whole(folder / STATEMENTS, to_csv(statement_table(report.claims, report.findings)))
    else:
        (folder / STATEMENTS).unlink(missing_ok=True)
    for index, table in enumerate(report.tables):
        parts = [f"# {markdown_text(table.sheet.title)}\n", to_markdown(table.sheet)]
        if index == 0:
            parts += _sections(report)
        write_whole(folder / f"{table.name}.csv", to_csv(table.numbers))
        write_whole(folder / f"{table.name}.md", "\n".join(parts))
        write_whole(folder / f"{table.name}.tex", to_latex(table.sheet))
    if report.results.config.figures:
        from conebench.reporting.figures import write_figures  # matplotlib is slow to import

        write_figures(report.results)


def _sections(report: Report) -> Iterator[str]:
    """Yield the Markdown that follows a study's first table."""
    for sheet in claim_sheets(report.claims):
        yield f"## {sheet.title}\n\n{to_markdown(sheet)}"
    if report.failures:
        yield f"## {report.failures.sheet.title}\n\n{to_markdown(report.failures.sheet)}"
    sentences = {FINDINGS: [found.text for found in report.findings], "Notes": report.notes}
    for title, texts in sentences.items():
        if texts:
            yield f"## {title}\n"
            yield from (f"{markdown_text(text)}\n" for text in texts)


def _absent_measures(results: Results) -> list[str]:
    """Point out each measure that the study names, and that looks like a misspelt column."""
    known = list(results.trials)
    return [
        f"No trial has the measure {name!r}. Is it {near[0]!r}?"
        for name in sorted(results.config.measures() - set(known))
        if (near := get_close_matches(name.lower(), known, n=1, cutoff=0.85))
    ]


def _notes(results: Results) -> list[str]:
    notes = [f"Skipped {solver}: {reason}." for solver, reason in results.skipped.items()]
    notes += results.provenance.get("blas_warnings", [])
    if results.damaged:
        lines = counted(len(results.damaged), "damaged line")
        notes.append(f"Passed over {lines} of {STORE}, the first at line {results.damaged[0]}.")
    if results.missing:
        notes.append(f"{results.missing} planned trials have not run. The same command runs them.")
    if len(results.machines) > 1:
        first, *others = results.machines
        notes.append(
            f"The trials ran on different machines. Times cover only {first}, "
            f"and leave out {'; '.join(others)}."
        )
    if changes := [f"{o.key} = {shown(o.value)}" for o in overrides(results)]:
        notes.append(f"This run departs from the study: {', '.join(changes)}.")
    overheads = results.comparable.groupby("solver", sort=False)[
        results.column("overhead_s")
    ].mean()
    if left_out := [f"{results.label(k)} {s:.2g} s" for k, s in overheads.items() if s > 0]:
        notes.append(
            f"cpu_s leaves out the mean overhead that these declared: {', '.join(left_out)}."
        )
    notes += _absent_measures(results)
    lost = results.trials[results.trials["status"] == SKIPPED]
    causes = lost.groupby("message", sort=False)["solver"].agg(list)
    for message, solvers in causes.head(_MOST_CAUSES).items():
        names = ", ".join(dict.fromkeys(solvers))
        notes.append(f"{names}, {SKIPPED} in {counted(len(solvers), 'trial')}: {message}")
    if len(causes) > _MOST_CAUSES:
        notes.append(f"{len(causes) - _MOST_CAUSES} more causes are in trials.csv.")
    return notes
