"""Public helpers for a harness, a generator or a solver that is built on the library."""

from conesolve.catalog import kind_of, kinds, method_of
from conesolve.core.arrays import Array, Indices, Matrix, largest
from conesolve.core.checking import CLAIMS, CRITERIA, MEASURES
from conesolve.core.errors import unknown_name
from conesolve.core.inputs import as_count, as_number, require_choice
from conesolve.core.method import Kind, Method
from conesolve.core.run import children_cpu_s
from conesolve.core.text import decode
from conesolve.formats.faults import MAX_BYTES, BadFile, quoted, within
from conesolve.formats.lines import text_of
from conesolve.formats.reading import FORMATS, is_problem_name, split_name
from conesolve.formats.writing import WRITTEN
from conesolve.peers.request import blas_of_peer
from conesolve.peers.retry import PeerMethod, PeerRetries, Retries

__all__ = [
    "CLAIMS",
    "CRITERIA",
    "FORMATS",
    "MAX_BYTES",
    "MEASURES",
    "WRITTEN",
    "Array",
    "BadFile",
    "Indices",
    "Kind",
    "Matrix",
    "Method",
    "PeerMethod",
    "PeerRetries",
    "Retries",
    "as_count",
    "as_number",
    "blas_of_peer",
    "children_cpu_s",
    "decode",
    "is_problem_name",
    "kind_of",
    "kinds",
    "largest",
    "method_of",
    "quoted",
    "require_choice",
    "split_name",
    "text_of",
    "unknown_name",
    "within",
]
