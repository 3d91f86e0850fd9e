"""What produced a result, with no user name, host name or absolute path."""

import os
import platform
import re
import subprocess
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_info

from conebench.config.folders import GROUPS
from conebench.running.fingerprint import own_code
from conebench.running.requirements import version
from conesolve import KERNELS, __version__
from conesolve.support import blas_of_peer

_PACKAGES = (
    "numpy scipy clarabel qdldl piqp ecos scs cvxopt pyscipopt qpsolvers daqp osqp highspy cvxpy "
    "pandas hydra-core distributed"
)
# OpenBLAS's x86 kernels from AVX2 on. An old release takes an older one for a new processor.
_VECTOR_BITS = {
    "Haswell": 256,
    "Zen": 256,
    "SkylakeX": 512,
    "Cooperlake": 512,
    "SapphireRapids": 512,
}
# An absolute path, unless it is part of a URL, a relative path or a fraction.
_ABSOLUTE = re.compile(r"(?<![\w:/.~)\]|])(?:/[^/\s'\",=\]]+){2,}")


def provenance(
    command: list[str],
    threads: int,
    required: Mapping[str, Any],
    home: Path | None,
    out: Path,
    methods: Iterable[str] = (),
) -> dict[str, Any]:
    """Describe this code, the user's in the folder `home`, this machine and the command.

    Of `methods`, the peers have their own BLAS described.
    """
    commit, dirty = _commit(Path(__file__).parent, out, Path(__file__).name)
    config_commit, config_dirty = (None, None) if home is None else _commit(home, out, ".")
    packages = {name: version(name) for name in _PACKAGES.split()} | dict(required)
    peers = {name: blas for name in sorted(set(methods)) if (blas := blas_of_peer(name))}
    return {
        "conebench": __version__,
        "commit": commit,
        "dirty": dirty,
        "code": own_code(),
        "config_commit": config_commit,
        "config_dirty": config_dirty,
        "command": shown_command(command),
        "date": datetime.now(UTC).isoformat(timespec="seconds"),
        "python": platform.python_version(),
        "packages": {without_paths(name): found for name, found in packages.items() if found},
        "system": f"{platform.system()} {platform.machine()}",
        "cpu": _cpu(),
        "cores": usable_cores(),
        "blas": sorted({"{internal_api} {version}".format(**pool) for pool in _blas()}),
        "peer_blas": {name: str(blas) for name, blas in peers.items()},
        "blas_warnings": [w for name, blas in peers.items() if (w := blas_warning(name, *blas))],
        "kernels": KERNELS,
        "threads": threads,
    }


def blas_warning(peer: str, library: str, kernel: str) -> str:
    """Say why a peer's linear algebra makes its times unfair, if it does."""
    if library == "reference BLAS":
        return (
            f"{peer} runs on the reference BLAS, which can make it several times slower. "
            "Install an optimised one, such as Debian's libopenblas0."
        )
    ours = next((str(pool["architecture"]) for pool in _blas() if "architecture" in pool), "")
    if library.startswith("OpenBLAS") and _VECTOR_BITS.get(kernel, 0) < _VECTOR_BITS.get(ours, 0):
        return (
            f"{peer}'s {library} falls back to the kernel {kernel}, while NumPy's runs {ours}, "
            "so its times are too long. OPENBLAS_CORETYPE=Haswell gives all the same kernel."
        )
    return ""


@cache
def machine() -> str:
    """Name the hardware. Times are averaged only within one name."""
    kernels = sorted({str(pool.get("architecture") or pool["internal_api"]) for pool in _blas()})
    return f"{_cpu()}, {os.cpu_count()} cores, {'/'.join(kernels) or 'system'} BLAS"


def usable_cores() -> int:
    """Return the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def without_paths(text: str) -> str:
    """Cut each absolute path in `text` down to its last part."""
    return _ABSOLUTE.sub(lambda path: ".../" + path[0].rpartition("/")[2], text)


def shown_path(path: str) -> str:
    """Return a path relative to the working folder, or its last part if it lies elsewhere."""
    resolved, here = Path(path).resolve(), Path.cwd().resolve()
    inside = resolved.is_relative_to(here) and here != here.parent
    return str(resolved.relative_to(here)) if inside else f".../{resolved.name}"


def shown_command(command: list[str]) -> list[str]:
    """Return a command without its absolute paths and addresses."""
    return [_shown(argument) for argument in command]


def _shown(argument: str) -> str:
    key, assigns, value = argument.partition("=")
    if key.endswith("address"):
        return f"{key}=..."
    if os.path.isabs(argument):
        return shown_path(argument)
    return key + assigns + (shown_path(value) if os.path.isabs(value) else without_paths(value))


@cache
def _blas() -> list[dict[str, Any]]:
    # Peers bring their own copies, which would make the answer depend on what is loaded.
    ours = re.compile(r"numpy|scipy")
    pools = [pool for pool in threadpool_info() if pool["user_api"] == "blas"]
    return [pool for pool in pools if ours.search(pool["filepath"])] or pools[:1]


def _cpu() -> str:
    with suppress(OSError):
        text = Path("/proc/cpuinfo").read_text(encoding="utf-8")
        facts = dict(re.findall(r"^(model name|cpu family|model)\s*: (.*)$", text, re.MULTILINE))
        if len(facts) == 3:
            return "{model name} (family {cpu family}, model {model})".format_map(facts)
    return platform.processor() or platform.machine()


def _commit(folder: Path, out: Path, tracked: str) -> tuple[str | None, bool | None]:
    """Return the commit that holds `tracked` in `folder`, and whether the checkout differs from it.

    Results do not count, and of the files that git does not track only modules and configs do.
    """

    def git(*arguments: str) -> str:
        command = ["git", "-C", str(folder), *arguments]
        return os.fsdecode(subprocess.run(command, capture_output=True, check=True).stdout).strip()

    try:
        git("ls-files", "--error-unmatch", tracked)
        top = Path(git("rev-parse", "--show-toplevel"))
        sources = [":/*.py", *(f"{group}/*.y*ml" for group in GROUPS)]
        changed = git("diff", "--no-relative", "--name-only", "-z", "HEAD")
        changed += git("ls-files", "--others", "--exclude-standard", "--full-name", "-z", *sources)
        results = {out.resolve(), top / "results"} - {top, folder, *folder.parents}
        paths = (top / name for name in changed.split("\0") if name)
        return git("rev-parse", "HEAD"), any(results.isdisjoint(path.parents) for path in paths)
    except (OSError, subprocess.CalledProcessError):
        return None, None
