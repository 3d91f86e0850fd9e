"""Problems from a folder of files, judged against its published optima."""

import re
from dataclasses import replace
from difflib import get_close_matches
from hashlib import file_digest
from math import inf, isinf, nan
from pathlib import Path

from conebench.errors import Skip, UsageError
from conebench.instances.instance import Instance
from conebench.instances.optima import Optima, Optimum
from conesolve import InvalidProblem, ProblemFile, Result, Status, read_file, verify
from conesolve.support import FORMATS, MAX_BYTES, as_number, is_problem_name, split_name

# An objective can be off by a few times the residuals that the check accepts.
_ERROR_PER_TOL = 10.0
_MOST_NAMED = 20
_NOTES = re.compile(r"optima\.csv|(readme|licen[cs]e)(\.(md|txt))?", re.IGNORECASE)


def discover(data_dir: Path) -> dict[str, dict[str, str | Skip]]:
    """List the problem files in a folder, each with a digest of its content and its optimum.

    Whatever else is in the folder or in its optima.csv is listed with the reason to skip it.
    """
    entries = [path for path in sorted(data_dir.iterdir()) if not path.name.startswith(".")]
    files = [path for path in entries if is_problem_name(path.name) and not path.is_dir()]
    if not files:
        folders = ", ".join([path.name for path in entries if path.is_dir()][:10])
        raise UsageError(
            f"{data_dir} holds no problem file ({', '.join(FORMATS)})"
            + (f". Subfolders are not searched, so name one of them: {folders}" if folders else "")
        )
    optima = Optima(data_dir)
    found: dict[str, str | Skip] = {p.name: f"{digest(p)} {optima.of(p.name)}" for p in files}
    others = [p for p in entries if p.name not in found and not _NOTES.fullmatch(p.name)]
    unread = [path.name for path in others if not path.is_dir()]
    if unread:
        found[_listed(unread)] = Skip(f"the name ends in none of {', '.join(FORMATS)}")
    if subfolders := [f"{path.name}/" for path in others if path.is_dir()]:
        found[_listed(subfolders)] = Skip("subfolders are not searched")
    names = [path.name for path in files]
    without = {split_name(name)[0]: name for name in names if optima.of(name) is None}
    if rows := optima.unmatched([*names, *unread]):
        # The first rows are enough to try, and a likely misspelling goes before the rest.
        near = {row: get_close_matches(row, without, 1, 0.7) for row in rows[:1000]}
        shown = [f"{row!r} (is it {without[n[0]]}?)" for row, n in near.items() if n]
        shown += [repr(row) for row in rows if not near.get(row)]
        found[f"{_listed(shown)} in optima.csv"] = Skip("no file has that name")
    return {"file": found}


def _listed(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")


def from_file(data_dir: Path, file: str, optimum_tol: float = 1e-5) -> Instance:
    """Read a problem. One that is refused or malformed is skipped with its cause.

    Parameters
    ----------
    file
        The file's name in `data_dir`.
    optimum_tol
        How far a published optimum may be off, relative to max(1, |optimum|), however many digits
        it has. Such values are often a solver's output.
    """
    as_number("optimum_tol", optimum_tol, above=0)
    path = data_dir / file
    if not path.is_file():
        raise Skip(f"{file}: not a regular file")
    try:
        source = read_file(path)
    except InvalidProblem as refusal:
        raise Skip(file + str(refusal).removeprefix(str(path))) from None
    except OSError as error:
        raise Skip(f"{file}: {error.strerror}") from None
    published = Optima(data_dir).of(file)
    optimum = _minimum(source, published)
    doubt = optimum_tol
    if published is not None:
        doubt += published.unit / max(1.0, abs(published.value))
    judged = Instance(source.problem, optimum=optimum)

    def measures(result: Result) -> dict[str, float]:
        # The published value can refute an answer only beyond its own doubt.
        error = judged.error(result)
        return {
            "standard_residual": _standard_residual(judged, result),
            "accuracy": max(result.residual, error if error > doubt else 0.0),
            "file_objective": source.objective(result.objective),
            "published": nan if published is None else published.value,
        }

    return Instance(
        source.problem,
        optimum=optimum,
        optimum_tol=inf,  # `confirm` judges it, since the allowance depends on the solve's tol
        confirm=lambda result: not judged.error(result) > doubt + _ERROR_PER_TOL * result.tol,
        measures=measures,
    )


def _standard_residual(judged: Instance, result: Result) -> float:
    """Return the residual on the data as given, or inf for a verdict that the optimum refutes."""
    readings = [result]
    # A certificate that misses `tol` has lost its status, but may meet a coarser level.
    if result.status == Status.INACCURATE and getattr(result, "certificate", None) is not None:
        readings += [replace(result, status=s) for s in (Status.INFEASIBLE, Status.UNBOUNDED)]
    possible = (each for each in readings if not isinf(judged.error(each)))
    checks = (verify(judged.problem, each, criterion="relative") for each in possible)
    return min((check.residual for check in checks), default=inf)


def _minimum(source: ProblemFile, published: Optimum | None) -> float | None:
    """Return the published optimum as that of the problem, which minimises."""
    if published is None:
        return None
    return published.value if isinf(published.value) else source.objective(published.value)


def digest(path: Path) -> str:
    """Return what identifies a file's content in the key of a trial."""
    try:
        if not path.is_file() or path.stat().st_size > MAX_BYTES:
            return "refused unread"
        with path.open("rb") as file:
            return file_digest(file, "sha256").hexdigest()
    except OSError as error:
        return f"unreadable {error.errno}"
