"""Everything that is derived from one study's stored trials."""

from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches

from conebench.reporting.claims import Judgement, Verdict, judge
from conebench.reporting.conditions import overrides
from conebench.reporting.failures import Failures, failures, faulty
from conebench.reporting.findings import Finding, finding
from conebench.reporting.markup import markdown_text, to_csv, to_latex, to_markdown
from conebench.reporting.results import Results
from conebench.reporting.statements import FINDINGS, claim_sheets, statement_table
from conebench.reporting.tables import Summary, summaries
from conebench.reporting.validation import check_layout, formulas_of
from conebench.reporting.views import for_figure, held_out, solvers_without_curves, tuning_note
from conebench.reporting.wording import case_name, counted, listed, shown
from conebench.running.instance_digest import same_instance
from conebench.running.store import STORE, write_whole
from conebench.running.trial import SKIPPED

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
    unfairness: str = ""

    @property
    def healthy(self) -> bool:
        """Whether no trial crashed, no claim failed, and all solvers had the same instances."""
        crashed = len(faulty(self.results)) or self.unfairness
        return not crashed and all(claim.verdict is not Verdict.FAILED for claim in self.claims)


def report_on(results: Results) -> Report:
    """Summarise and judge a study's trials."""
    config = results.config
    check_layout(config)
    reported, unfairness = held_out(results), _unequal_instances(results)
    findings = (finding(reported, statement) for statement in config.findings)
    return Report(
        results,
        summaries(results),
        [judge(reported, claim) for claim in config.claims],
        [found for found in findings if found is not None],
        failures(results),
        [*filter(None, [unfairness]), *_notes(results), *_figure_notes(results)],
        unfairness,
    )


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
        latex = to_latex(table.sheet, table.booktabs, formulas_of(report.results.config))
        write_whole(folder / f"{table.name}.tex", latex)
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


def _unequal_instances(results: Results) -> str:
    """Say so if one case and seed was not one instance for all solvers."""
    names = [*(name for name in results.grid if name not in results.settings), "seed"]
    trials = results.trials.loc[list(results.digests), names].sort_index()
    instances = trials.groupby(names, dropna=False, sort=False).ngroup()
    first: dict[int, str] = {}
    for row, instance in instances.items():
        digest = results.digests[row]
        if digest != first.setdefault(instance, digest) and not same_instance(
            first[instance], digest
        ):
            case = case_name(names, (trials[name][row] for name in names))
            return (
                f"The solvers cannot be compared: they got different instances, as for {case}. "
                "The generator must draw from its argument rng, and depend on nothing else."
            )
    return ""


def _figure_notes(results: Results) -> Iterator[str]:
    for spec in results.config.figures:
        if lacking := solvers_without_curves(*(view := for_figure(results, spec))):
            solvers = listed(map(view[0].label, lacking))
            yield f"The figure {spec.name} has no curve for {solvers}, for want of its data."
        if idle := [name for name in spec.compete if name not in results.settings]:
            yield f"In the figure {spec.name}, {listed(idle)} cannot compete: it does not vary."


def _notes(results: Results) -> list[str]:
    notes = [f"Skipped {solver}: {reason}." for solver, reason in results.skipped.items()]
    notes += results.provenance.get("blas_warnings", [])
    if results.training:
        notes.append(tuning_note(results))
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
    if (criterion := results.config.criterion) != "strict":
        notes.append(f"Verified means that the {criterion} measures are within tol, and no more.")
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
