"""The public sets. NAME.csv beside this file lists each one's files, checksums and optima."""

import csv
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from conebench.errors import UsageError
from conesolve.support import unknown_name


class SetFile(NamedTuple):
    """A file of a set.

    Attributes
    ----------
    path
        Its place below the set's folder in the repository.
    size
        Its bytes, or None for a file of 4 MiB or more, which a mirror may lack.
    blob
        Its checksum: the id that ``git ls-tree`` gives at the pinned commit.
    optimum, precision
        The published optimum and how far it may be off, as cells of optima.csv.
    note
        Why the optimum or its precision is not as published.
    """

    path: str
    size: int | None
    blob: str
    optimum: str
    precision: str
    note: str

    @property
    def name(self) -> str:
        """Its name in the cache, which has no subfolders."""
        return PurePosixPath(self.path).name


@dataclass(frozen=True)
class Dataset:
    """A set of problems in a folder of a GitHub repository, at a pinned commit."""

    name: str
    content: str
    credit: str
    licence: str
    repository: str
    commit: str
    folder: str

    @cached_property
    def files(self) -> list[SetFile]:
        """Its files, in the order of their paths."""
        with Path(__file__).with_name(f"{self.name}.csv").open(encoding="utf-8") as table:
            rows = list(csv.reader(table))[1:]
        return [SetFile(path, int(size) if size else None, *rest) for path, size, *rest in rows]

    @property
    def size(self) -> str:
        """The number of its files and their megabytes, in words."""
        known = [file.size for file in self.files if file.size is not None]
        large = len(self.files) - len(known)
        text = f"{len(self.files)} files, {sum(known) / 1e6:.1f} MB"
        return text + (f" without the {large} largest" if large else "")

    def address(self, file: SetFile) -> str:
        """Return OWNER/REPO/COMMIT/PATH."""
        return str(PurePosixPath(self.repository, self.commit, self.folder, file.path))


_SICONOS = {
    "credit": "The Siconos team, Inria",
    "licence": "Apache-2.0",
    "repository": "siconos/siconos",
    "commit": "6070f0f6fcd9e12457f509211e88a1a583b811bc",
}
_SETS = [
    Dataset(
        "maros_meszaros",
        content="Convex quadratic programs",
        credit="Maros and Meszaros, A Repository of Convex Quadratic Programming Problems (1999)",
        licence="none stated",
        repository="YimingYAN/QP-Test-Problems",
        commit="871cc300154cfb438acc20f52b2c585db3f11e31",
        folder="QPS_Files",
    ),
    Dataset(
        "mpc",
        content="Quadratic programs of model predictive control",
        credit="Caron and others, qpbenchmark",
        licence="Apache-2.0",
        repository="qpsolvers/mpc_qpbenchmark",
        commit="1548e6b364074fcb708bc400189bfe76bf00442a",
        folder="data",
    ),
    Dataset(
        "cblib",
        content="Second-order cone programs",
        credit="Friberg, CBLIB 2014, as selected in Clarabel's benchmarks",
        licence="zlib-style",
        repository="oxfordcontrol/ClarabelBenchmarks",
        commit="3679912c6bbd3f64c5c962f9d1c09d524561c412",
        folder="src/problem_sets/cblib/targets/socp",
    ),
    Dataset(
        "dimacs",
        content="Second-order cone programs",
        credit="Pataki and Schmieta, the library of the 7th DIMACS challenge",
        licence="GPL-3.0",
        repository="vsdp/DIMACS",
        commit="a1a14d10e2e75c7243440bdf140db27d8db6b1ce",
        folder="data",
    ),
    Dataset(
        "sdplib",
        content="Semidefinite programs",
        credit="Borchers, SDPLIB 1.2, A Library of Semidefinite Programming Test Problems (1999)",
        licence="GPL-3.0",
        repository="vsdp/SDPLIB",
        commit="fa11b45c1d8c896a6abad2648d5dad46d8ecefaa",
        folder="data",
    ),
    Dataset(
        "siconos_friction",
        content="Frictional contact in two and three dimensions",
        folder="numerics/src/FrictionContact/test/data",
        **_SICONOS,
    ),
    Dataset(
        "siconos_lcp",
        content="Linear and mixed linear complementarity problems",
        folder="numerics/src",
        **_SICONOS,
    ),
    Dataset(
        "traffic",
        content="Road networks with their demands",
        credit="Transportation Networks for Research Core Team",
        licence="academic research only",
        repository="bstabler/TransportationNetworks",
        commit="d1639b4ef218c17928ba573e806ddf8ba5e7ae6d",
        folder="",
    ),
]
DATASETS = {each.name: each for each in _SETS}


def dataset(name: str) -> Dataset:
    """Return the set of that name."""
    if name not in DATASETS:
        raise UsageError(unknown_name("dataset", name, DATASETS))
    return DATASETS[name]
