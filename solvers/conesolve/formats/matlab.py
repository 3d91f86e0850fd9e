"""MAT-files: which layout a file has, and whether it holds more than that layout."""

import re

from conesolve.formats import mat, mat_quadratic, sedumi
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

_LAYOUTS = {
    "SeDuMi": (sedumi.VARIABLES, sedumi.program),
    "OSQP": (mat_quadratic.OSQP, mat_quadratic.osqp_program),
    "OPTI": (mat_quadratic.OPTI, mat_quadratic.opti_program),
}


def parse(data: bytes) -> ProblemFile:
    """Read a file in the layout of SeDuMi, OSQP or the OPTI Toolbox."""
    found, others = mat.variables(data, {*sedumi.VARIABLES, *mat_quadratic.OSQP})
    if "K" not in found and others.keys() & {"rl", "ru"}:
        found, others = mat.variables(data, mat_quadratic.OPTI)
        owner = "OPTI"
    elif found.keys() & {"K", "b", "c", "P", "q"}:
        owner = "SeDuMi" if "K" in found or not found.keys() & {"P", "q"} else "OSQP"
    else:
        raise BadFile(
            "no known layout: a MAT-file needs A, b, c and K, or P, q, A, l and u, or Q, c, A, rl "
            "and ru"
        )
    variables, program = _LAYOUTS[owner]
    others |= {name: False for name, value in found.items() if 0 not in value.shape}
    for name, is_text in others.items():
        harmless = _BESIDE.fullmatch(name) or (is_text and not _MEANINGFUL_TEXT.search(name))
        if name not in variables and not harmless:
            raise unsupported(
                f"the variable {quoted(name)}, which is no part of {owner}'s layout and could "
                "change the problem. If it does not, save the file without it"
            )
    return program(found)
