"""Tables as CSV, Markdown and LaTeX, in which labels stay text."""

import re
import unicodedata
from typing import Any

import pandas as pd

from conebench.reporting.tables import Sheet

_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "\N{PLUS-MINUS SIGN}": r"$\pm$",
    "\N{LESS-THAN OR EQUAL TO}": r"$\leq$",
    "\N{GREATER-THAN OR EQUAL TO}": r"$\geq$",
    **{special: "\\" + special for special in "#$%&_{}"},
}
_GREEK = "alpha beta gamma delta epsilon zeta eta theta kappa mu nu xi pi rho sigma tau phi psi"
_LATEX |= {unicodedata.lookup(f"GREEK SMALL LETTER {n}"): f"$\\{n}$" for n in _GREEK.split()}
_LATEX |= {"\N{GREEK SMALL LETTER LAMDA}": r"$\lambda$", "\N{GREEK CAPITAL LETTER PHI}": r"$\Phi$"}


def to_csv(table: pd.DataFrame) -> str:
    """Write CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def guarded(value: Any) -> Any:
        risky = isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value)
        return f"'{value}" if risky else value

    safe = table.rename(columns=guarded)
    for name in safe.select_dtypes(exclude=["number", "bool"]):
        safe[name] = safe[name].map(guarded)
    # The writer quotes a carriage return only if lines end with one. Even parts are not quoted.
    parts = safe.to_csv(index=False, lineterminator="\r\n").split('"')
    parts[::2] = [part.replace("\r\n", "\n") for part in parts[::2]]
    return '"'.join(parts)


def markdown_text(text: str) -> str:
    """Escape text for Markdown, on one line."""
    text = " ".join(text.split()).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    # An underscore inside a word is not emphasis.
    return re.sub(r"([\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", text)


def to_markdown(sheet: Sheet) -> str:
    """Write a Markdown table."""
    rule = ["---" if i < sheet.labels else "---:" for i in range(len(sheet.header))]
    header, *rows = ([markdown_text(cell) for cell in row] for row in [sheet.header, *sheet.rows])
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, rule, *rows])


def latex_text(text: str) -> str:
    """Escape text for pdfLaTeX, on one line. A character that it cannot set shows as its code."""

    def escaped(character: str) -> str:
        plain = " " <= character <= "~" or (character.isalpha() and character in _ACCENTED)
        return _LATEX.get(character) or (character if plain else f"{{[U+{ord(character):04X}]}}")

    return "".join(map(escaped, " ".join(text.split())))


_ACCENTED = {chr(code) for code in range(0xC0, 0x100) if unicodedata.decomposition(chr(code))}


def to_latex(sheet: Sheet) -> str:
    """Write a tabular that needs no package."""
    alignment = "l" * sheet.labels + "r" * (len(sheet.header) - sheet.labels)
    header, *rows = (" & ".join(map(latex_text, r)) + r" \\" for r in [sheet.header, *sheet.rows])
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\hline", header, r"\hline", *rows, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""])
