"""The public sets in `conebench list`."""

from collections.abc import Iterator

from conebench.datasets.catalog import Dataset


def summary(dataset: Dataset) -> str:
    """Return a set's line: what it holds, its size, its credit and its licence."""
    facts = f"{dataset.content}: {dataset.size}. {dataset.credit}. Licence: {dataset.licence}"
    return f"{'dataset':<9}{dataset.name:<32} {facts}"


def description(dataset: Dataset) -> Iterator[str]:
    """Yield a set's line, its source, and each file with its size and published optimum."""
    yield summary(dataset)
    yield f"  from github.com/{dataset.repository} at {dataset.commit}"
    for file in dataset.files:
        size = "4 MiB or more" if file.size is None else f"{file.size:,} bytes"
        optimum = f"{file.optimum} +- {file.precision}" if file.precision else file.optimum
        yield f"  {file.name:<48}{size:>16}  {optimum:<30}{file.note}".rstrip()
