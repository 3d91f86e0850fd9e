"""`conebench verify`: stored answers, checked again."""

from argparse import ArgumentParser, Namespace
from collections import Counter
from pathlib import Path

from rich.console import Console

from conebench.evidence.stored import Places, stored_studies
from conebench.evidence.verification import Outcome, Verification, verify_study
from conebench.reporting.terminal import new_console, printable
from conebench.reporting.wording import counted
from conebench.running.progress import progress_bar

_MOST_NAMED = 20
_OTHER_CODE = (
    "  This study ran on another version of conebench, whose instances or check may differ. "
    "To rule that out, verify with the version that its provenance.json names."
)


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("folder", metavar="DIR")
    parser.add_argument(
        "--config-dir",
        "-cd",
        metavar="DIR",
        help="the folder of a generator's code, which will run",
    )
    parser.add_argument("--data-dir", metavar="DIR", help="the folder of the problem files")


def main(arguments: Namespace) -> int:
    """Check every study's records, and name those that are refuted."""
    console, out = new_console(), Path(arguments.folder)
    places, counts = Places(arguments.config_dir, arguments.data_dir), Counter[Outcome]()
    missing = 0
    for folder in stored_studies(out):
        name = folder.resolve().name if folder == out else str(folder.relative_to(out))
        with progress_bar(console, name) as advance:
            done = verify_study(folder, places, advance)
        _show(console, name, done)
        counts += done.counts
        missing += done.missing
    parts = (
        f"{counts[Outcome.CONFIRMED]} confirmed, {counts[Outcome.REFUTED]} refuted, "
        f"{counts[Outcome.NO_ANSWER]} with no stored answer"
    )
    unchecked = f", {counts[Outcome.UNCHECKED]} not checked" if counts[Outcome.UNCHECKED] else ""
    console.print(f"{counted(counts.total(), 'record')}: {parts}{unchecked}.", style="bold")
    if missing:
        console.print(f"Planned, but with no record: {counted(missing, 'trial')}.", style="bold")
    return 1 if counts[Outcome.REFUTED] else 2 if unchecked else 0


def _show(console: Console, name: str, done: Verification) -> None:
    parts = [f"{done.counts[outcome]} {outcome}" for outcome in Outcome if done.counts[outcome]]
    parts += [f"{done.missing} planned with no record"] if done.missing else []
    lines = [f"{name}: {', '.join(parts) or 'no trials'}"]
    refuted = [trial for trial in done.trials if trial.outcome is Outcome.REFUTED]
    lines += [f"  Refuted: {trial.trial}: {trial.reason}." for trial in refuted[:_MOST_NAMED]]
    lines += [f"  And {len(refuted) - _MOST_NAMED} more."] if refuted[_MOST_NAMED:] else []
    lines += [_OTHER_CODE] if refuted and done.other_code else []
    alike: dict[tuple[Outcome, str], list[str]] = {}
    for trial in done.trials:
        if trial.reason and trial.outcome is not Outcome.REFUTED:
            alike.setdefault((trial.outcome, trial.reason), []).append(trial.trial)
    for (outcome, reason), trials in list(alike.items())[:_MOST_NAMED]:
        which = f"{trials[0]} and {len(trials) - 1} more" if trials[1:] else trials[0]
        lines.append(f"  {outcome.capitalize()}: {which}: {reason}.")
    for line in lines:
        console.print(printable(line), soft_wrap=True)
