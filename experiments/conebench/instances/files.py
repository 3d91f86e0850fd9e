"""Problems from a folder of files, judged against its published optima."""

from hashlib import file_digest
from math import inf, isinf, nan
from pathlib import Path

from conebench.errors import Skip, UsageError
from conebench.instances.instance import Instance
from conebench.instances.optima import Optima, Optimum
from conesolve import InvalidProblem, ProblemFile, Result, read_file
from conesolve.support import FORMATS, MAX_BYTES, as_number, split_name

# An objective can be off by a few times the residuals that the check accepts.
_ERROR_PER_TOL = 10.0


def discover(data_dir: Path) -> dict[str, dict[str, str]]:
    """List the problem files in a folder, each with a digest of its content and its optimum."""
    entries = [path for path in sorted(data_dir.iterdir()) if not path.name.startswith(".")]
    files = [path for path in entries if split_name(path.name)[1] in FORMATS and not path.is_dir()]
    if not files:
        folders = ", ".join([path.name for path in entries if path.is_dir()][:10])
        raise UsageError(
            f"{data_dir} holds no problem file ({', '.join(FORMATS)})"
            + (f". Subfolders are not searched, so name one of them: {folders}" if folders else "")
        )
    optima = Optima(data_dir)
    return {"file": {path.name: f"{_digest(path)} {optima.of(path.name)}" for path in files}}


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


def _minimum(source: ProblemFile, published: Optimum | None) -> float | None:
    """Return the published optimum as that of the problem, which minimises."""
    if published is None:
        return None
    return published.value if isinf(published.value) else source.objective(published.value)


def _digest(path: Path) -> str:
    try:
        if not path.is_file() or path.stat().st_size > MAX_BYTES:
            return "refused unread"
        with path.open("rb") as file:
            return file_digest(file, "sha256").hexdigest()
    except OSError as error:
        return f"unreadable {error.errno}"
