"""Tables as CSV, Markdown and LaTeX, in which labels stay text."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from itertools import groupby
from typing import Any

import pandas as pd

from conebench.reporting.sheet import Sheet

FORMULA = r"\$[^$]+\$"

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
    "\N{DAGGER}": r"$^\dagger$",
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
    for row, column in sheet.bold:
        rows[row][column] = f"**{rows[row][column]}**"
    table = "".join(f"| {' | '.join(row)} |\n" for row in [header, rule, *rows])
    return table + (f"\n{markdown_text(sheet.footnote)}\n" if sheet.footnote else "")


def latex_text(text: str, formulas: Collection[str] = ()) -> str:
    """Escape text for pdfLaTeX, on one line, but for the `formulas` in it.

    A character that pdfLaTeX cannot set shows as its code.
    """

    def escaped(character: str) -> str:
        plain = " " <= character <= "~" or (character.isalpha() and character in _ACCENTED)
        return _LATEX.get(character) or (character if plain else f"{{[U+{ord(character):04X}]}}")

    parts = re.split(f"({FORMULA})", " ".join(text.split()))
    return "".join(part if part in formulas else "".join(map(escaped, part)) for part in parts)


_ACCENTED = {chr(code) for code in range(0xC0, 0x100) if unicodedata.decomposition(chr(code))}


def to_latex(sheet: Sheet, booktabs: bool = False, formulas: Collection[str] = ()) -> str:
    """Write a tabular. It needs no package, unless its rules are to be those of `booktabs`."""
    top, middle, bottom = (
        (r"\toprule", r"\midrule", r"\bottomrule") if booktabs else [r"\hline"] * 3
    )
    lower = sheet.header[: sheet.labels] + [name for _, name in sheet.tiers]
    header, *rows = (
        [latex_text(cell, formulas) for cell in row]
        for row in [lower if sheet.tiers else sheet.header, *sheet.rows]
    )
    for row, column in sheet.bold:
        rows[row][column] = rf"\textbf{{{rows[row][column]}}}"
    heading, *body = (" & ".join(row) + r" \\" for row in [header, *rows])
    width = max(1, len(sheet.header))
    lines = [rf"\begin{{tabular}}{{{'l' * sheet.labels:r<{width}}}}", top]
    lines += [*_upper_header(sheet, booktabs, formulas), heading, middle, *body, bottom]
    if sheet.footnote:
        note = rf"\makebox[0pt][l]{{\footnotesize {latex_text(sheet.footnote)}}}"
        lines.append(rf"\multicolumn{{{width}}}{{l}}{{{note}}} \\")
    return "\n".join([*lines, r"\end{tabular}", ""])


def _upper_header(sheet: Sheet, booktabs: bool, formulas: Collection[str]) -> Iterator[str]:
    """Yield the line of the headings that span several columns, and the rules below them."""
    cells, rules, first = [""] * sheet.labels, [], sheet.labels + 1
    for name, spanned in groupby(name for name, _ in sheet.tiers):
        count = len(list(spanned))
        cells.append(rf"\multicolumn{{{count}}}{{c}}{{{latex_text(name, formulas)}}}")
        rules.append(
            (r"\cmidrule(lr)" if booktabs else r"\cline") + f"{{{first}-{first + count - 1}}}"
        )
        first += count
    if sheet.tiers:
        yield from (" & ".join(cells) + r" \\", " ".join(rules))
