"""An archive's README: what to install, and the commands that verify the run and repeat it."""

import re
import shlex
from collections.abc import Iterable, Iterator, Mapping
from importlib import metadata
from pathlib import Path

from conebench.config.overrides import key_of
from conebench.evidence.sources import is_built_in
from conebench.evidence.stored import StoredStudy
from conebench.reporting.markup import markdown_text
from conebench.reporting.page import TEMPLATES
from conebench.running.fingerprint import libraries

_FOLDER_FLAGS = ("--config-dir", "-cd", "--reference")
_FOLDER_KEYS = ("out", "data_dir", "executor.address")


def readme(
    studies: Mapping[str, StoredStudy],
    package: str,
    others: Mapping[str, str],
    data: Mapping[str, str],
    *,
    with_data: bool,
) -> str:
    """Write the README. `studies` and `data` have the place of each in the archive."""
    flags = {place: _verify_flags(study, data) for place, study in studies.items()}
    if len(set(flags.values())) == 1:
        flags = {"results": next(iter(flags.values()))}
    return TEMPLATES.get_template("archive.md.jinja").render(
        studies={place: (study, study.provenance) for place, study in studies.items()},
        package=package,
        others=others,
        data={name: Path(path).name for path, name in data.items()},
        with_data=with_data,
        datasets=sorted({s.config.dataset for s in studies.values() if s.config.dataset}),
        verify=[
            _line("conebench", "verify", f"../{place}", *more) for place, more in flags.items()
        ],
        rerun=dict.fromkeys(filter(None, (_rerun(study, data) for study in studies.values()))),
        caveats=caveats(studies.values()),
        text=lambda value: markdown_text(str(value)),
    )


def versions(studies: Iterable[StoredStudy]) -> tuple[dict[str, str], dict[str, str]]:
    """Return the versions of the packages that pip can install, and those of everything else."""
    found: dict[str, str] = {}
    for study in sorted(studies, key=lambda study: study.provenance.get("date", "")):
        found |= study.provenance.get("packages", {}) | study.sources.packages
    pinned = {k: v for k, v in sorted(found.items()) if _is_from_index(k, v)}
    return pinned, {k: v for k, v in sorted(found.items()) if k not in pinned}


def caveats(studies: Iterable[StoredStudy]) -> list[str]:
    """Say what the archive lacks to verify or repeat these studies."""
    return list(dict.fromkeys(text for study in studies for text in _caveats(study)))


def _caveats(study: StoredStudy) -> Iterator[str]:
    name, sources = study.plan["study"], study.sources
    if not sources.command:
        yield f"{name} has no list of the code that it ran, so none of that is packed."
    elif sources.libraries != libraries():
        yield "The solver library, its kernels or its dependencies have changed since the run."
    if sources.generator == "object":
        yield f"No path leads to the generator of {name}: pass it to conebench.verify_results."
    if _command(study)[:1] == ["conebench.run_study"] and sources.script is None:
        yield f"{name} was run from a notebook or a prompt, whose code is not packed."
    for file in sources.elsewhere:
        yield f"{file} lies outside the working and config folders, so it is not packed."


def _command(study: StoredStudy) -> list[str]:
    return study.sources.command or study.provenance.get("command", [])


def _is_from_index(name: str, version: str | None) -> bool:
    """Say whether a package here came from an index, and not from the system or a folder."""
    if not re.fullmatch(r"[\w.-]+==\d[\w.!]*", f"{name}=={version}"):
        return False
    try:
        installed = metadata.distribution(name)
    except metadata.PackageNotFoundError:
        return False
    is_local = installed.read_text("direct_url.json")
    return not is_local and (installed.read_text("INSTALLER") or "debian").strip() != "debian"


def _verify_flags(study: StoredStudy, data: Mapping[str, str]) -> tuple[str, ...]:
    own = not is_built_in(study.config.instance.generator)
    code = ("--config-dir", study.sources.home or ".") if own else ()
    return (*code, "--data-dir", folder) if (folder := _data_folder(study, data)) else code


def _data_folder(study: StoredStudy, data: Mapping[str, str]) -> str:
    return f"../{data[str(study.data_dir)]}" if study.config.data_dir else ""


def _rerun(study: StoredStudy, data: Mapping[str, str]) -> str:
    """Return the study's command with the archive's folders in the place of the run's."""
    sources, words = study.sources, iter(_command(study))
    if sources.script is not None:
        return "PYTHONPATH=. " + _line("python", sources.script)
    if next(words, None) != "conebench":
        return ""
    kept = []
    for word in words:
        if word in _FOLDER_FLAGS:
            next(words, None)
        elif word.partition("=")[0] not in _FOLDER_FLAGS and key_of(word) not in _FOLDER_KEYS:
            kept.append(word)
    if folder := _data_folder(study, data):
        kept.append(f"data_dir={folder}")
    flags = ["--config-dir", sources.home] if sources.home else []
    flags += ["--reference", "../results"] if kept[0] == "reproduce" else []
    return _line("conebench", *kept, "out=../rerun", *flags)


def _line(*words: str) -> str:
    """Quote a command, on one line so that it cannot end its block."""
    return shlex.join(" ".join(word.splitlines()) for word in words)
