"""MAT-files: which layout a file has, and whether it holds more than that layout."""

import re

from conesolve.formats import mat, osqp, sedumi
from conesolve.formats.faults import BadFile, quoted, unsupported
from conesolve.formats.problem_file import ProblemFile

# What is often saved beside a problem and is no part of it: answers, sizes, settings and notes.
_BESIDE = re.compile(
    r"[xyzs](_?(0|opt|sol|star|true))?|[mn]|ans|info|pars|param(eter)?s|opt(ion)?s|settings"
    r"|sol(ution)?|results?|status|(opt|obj|f|p)_?(val(ue)?|opt|star)|opt(imum)?|seed|time"
    r"|name|notes?|comments?|description|source|date|version|c_mult",
    re.I,
)
# Other text is a note, but these state a sense or the types of rows or variables.
_MEANINGFUL_TEXT = re.compile(r"sense|type|max|min|dir|int|cone|blk", re.I)


def parse(data: bytes) -> ProblemFile:
    """Read SeDuMi's A, b, c and K, or OSQP's P, q, r, A, l and u."""
    found, others = mat.variables(data, {*sedumi.VARIABLES, *osqp.VARIABLES})
    if not found.keys() & {"K", "b", "c", "P", "q"}:
        raise BadFile("no known layout: a MAT-file needs A, b, c and K, or P, q, A, l and u")
    is_sedumi = "K" in found or not found.keys() & {"P", "q"}
    layout, owner = (sedumi, "SeDuMi") if is_sedumi else (osqp, "OSQP")
    others |= {name: False for name, value in found.items() if 0 not in value.shape}
    for name, is_text in others.items():
        harmless = _BESIDE.fullmatch(name) or (is_text and not _MEANINGFUL_TEXT.search(name))
        if name not in layout.VARIABLES and not harmless:
            raise unsupported(
                f"the variable {quoted(name)}, which is no part of {owner}'s layout and could "
                "change the problem. If it does not, save the file without it"
            )
    return layout.program(found)
