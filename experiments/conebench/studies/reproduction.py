"""The studies of `conebench reproduce`, and their order."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from conebench.config.compose import Study, compose, load_yaml
from conebench.config.folders import ConfigFolders
from conebench.config.overrides import as_overrides
from conebench.config.report_schema import ClaimKind
from conebench.errors import UsageError
from conebench.reporting.claims import kind_of
from conebench.reporting.overview import authors
from conesolve.support import unknown_name


def reproduction(overrides: Sequence[str], folders: ConfigFolders) -> list[Study]:
    """Compose every study that has an `order`, those that test a paper first.

    An override of a grid parameter or of the solvers applies to the studies that have them.
    """
    ordered = {name: load_yaml(path) for name, path in folders.files("study").items()}
    ordered = {name: raw for name, raw in ordered.items() if raw.get("order") is not None}
    given = {o.lstrip("+").partition("=")[0]: o for o in ["solutions=all", *overrides]}
    if "study" in given:
        raise UsageError("reproduce runs every study; use 'conebench run study=NAME' for one")
    if "paper" in given:
        ordered = _of_paper(given.pop("paper").partition("=")[2], ordered)
    grids = {f"grid.{key}" for raw in ordered.values() for key in raw.get("grid", {})}
    for key in (key for key in given if key.startswith("grid.") and key not in grids):
        raise UsageError(unknown_name("key", key, grids))
    wanted = given.pop("solvers", "").partition("=")[2].strip("[]").replace(" ", "")
    listed = {solver for raw in ordered.values() for solver in raw.get("solvers", [])}
    for solver in set(filter(None, wanted.split(","))) - listed:
        raise UsageError(unknown_name("solver", solver, listed))
    studies = []
    for name, raw in sorted(ordered.items(), key=lambda item: item[1].order):
        foreign = grids - {f"grid.{key}" for key in raw.get("grid", {})}
        own = [override for key, override in given.items() if key not in foreign]
        solvers = [solver for solver in raw.get("solvers", []) if solver in wanted.split(",")]
        if solvers or not wanted:
            own += as_overrides({"solvers": solvers} if wanted else {})
            studies.append(compose(name, own, folders))
    return sorted(studies, key=lambda study: not is_papers_own(study))


def is_papers_own(study: Study) -> bool:
    """Say whether a study tests a paper's figure or claim."""
    config = study.config
    return any(kind_of(claim, config.paper) is not ClaimKind.own for claim in config.claims)


def _of_paper(name: str, studies: Mapping[str, Any]) -> dict[str, Any]:
    """Keep one paper's studies. It goes by an author's surname, or by how their names begin."""
    titles: dict[str, set[str]] = {}
    for study, raw in studies.items():
        if title := raw.get("paper"):
            surnames = set(re.findall(r"\w+", authors(title).lower())) - {"and"}
            for word in (*surnames, study.partition("_")[0]):
                titles.setdefault(word, set()).add(title)
    if (name := name.strip("'\"").lower()) not in titles:
        raise UsageError(unknown_name("paper", name, titles))
    return {study: raw for study, raw in studies.items() if raw.get("paper") in titles[name]}
