"""The layout of a file in CPLEX's LP format: its sections, and their tokens."""

import re
from collections.abc import Iterator

from conesolve.formats.faults import BadFile, quoted

SENSE = r"m(?:in|ax)(?:imi[sz]e|imum)?"
REFUSED = {
    r"general[ \t]+constraints?|gencons": "general constraints",
    r"generals?|gen|integers?|int": "integer variables",
    r"binary|binaries|bin": "binary variables",
    r"semi[- ]continuous|semis?": "semi-continuous variables",
    r"sos[12]?": "special ordered sets",
    r"lazy[ \t]+constraints": "lazy constraints",
    r"user[ \t]+cuts": "user cuts",
    r"pwl(?:obj)?": "piecewise linear functions",
    r"multi-objectives?": "several objectives",
    r"scenario": "several scenarios",
}
_SECTIONS = {
    SENSE: "objective",
    r"subject[ \t]+to:?|such[ \t]+that:?|s\.t\.:?|st\.?": "constraints",
    r"bounds?": "bounds",
    r"end(?=\s*$)": "end",
} | REFUSED
# A keyword opens its line, and is not used there as the name of a row or a variable.
_HEADER = re.compile(
    rf"\s*(?:{'|'.join(f'({words})' for words in _SECTIONS)})(?!\S)(?!\s*(?:[:<>=]|free\b))", re.I
)
_MARKS = r"!\"#$%&()?@`'{}|~"
_NAME = rf"(?:[^\W\d]|[{_MARKS}])(?:[\w{_MARKS}./]|[,;](?=[\w{_MARKS}])|\[[^\s\[\]]*\])*+"
_TOKEN = re.compile(
    r"(?P<label>(?<!\S)[^\s:<>=]{1,255}+\s*:)"
    r"|(?P<number>(?>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?)(?!d[+-][0-9]|\.)"
    rf"|inf(?:inity)?(?![\w{_MARKS}./\[]))"
    r"|(?P<arrow><?->)|(?P<sign>[+-])|(?P<relation>[<>]=?|=[<>=]?)"
    rf"|(?P<name>(?!nan(?!\S)){_NAME})|(?P<mark>[\[\]*^/])|(?P<other>\S+)",
    re.I,
)


class Tokens:
    """The tokens of a file, taken in order.

    Attributes
    ----------
    kind, text, line
        The next token. Its kind is a group of the pattern above, the mark itself, "section" or
        "nothing". The text of a section is "objective", "constraints", "bounds", "end", or the
        name of what is not supported.
    last_line
        The line of the token last taken.
    """

    def __init__(self, text: str) -> None:
        self._stream, self.last_line = _scan(text), 1
        self.kind, self.text, self.line = next(self._stream)

    def take(self) -> str:
        """Return the text of the next token, and move on."""
        text, self.last_line = self.text, self.line
        self.kind, self.text, self.line = next(self._stream, ("nothing", "", self.line))
        return text

    def accept(self, kind: str) -> str:
        """Take the next token if it is of this kind, or else return nothing."""
        return self.take() if self.kind == kind else ""

    def expect(self, kind: str, what: str) -> str:
        """Take the next token, which must be of this kind."""
        if self.kind != kind:
            raise self.fault(what)
        return self.take()

    def fault(self, what: str) -> BadFile:
        """Return the refusal of the next token, where `what` should be."""
        if self.kind == "nothing":
            return BadFile(f"the file is truncated: it ends before {what}", self.last_line)
        if self.kind == "arrow":
            return BadFile("unsupported: indicator constraints", self.line)
        found = "a new section" if self.kind == "section" else quoted(self.text)
        return BadFile(f"expected {what}, but found {found}", self.line)


def _scan(text: str) -> Iterator[tuple[str, str, int]]:
    sections, number = list(_SECTIONS.values()), 1
    for number, whole in enumerate(text.split("\n"), 1):
        line = whole.partition("\\")[0]
        while header := _HEADER.match(line):
            section = sections[(header.lastindex or 0) - 1]
            yield "section", section, number
            line = line[header.end() :]
            if section != "objective":
                break
            yield "sense", header[1].lower(), number
        for token in _TOKEN.finditer(line):
            kind = token.lastgroup or ""
            yield token[0] if kind == "mark" else kind, token[0], number
    yield "nothing", "", number
