"""Figures in Markdown pages that are written from stored trials. docs/reports.md has the syntax."""

import re
from collections.abc import Callable, Iterator
from dataclasses import fields, replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from conebench.config.compose import typed
from conebench.config.report_schema import Statement, Table
from conebench.errors import UsageError
from conebench.reporting.findings import finding, row_values, sides
from conebench.reporting.markup import markdown_text, to_markdown
from conebench.reporting.quantities import select
from conebench.reporting.results import Results, load, study_folders
from conebench.reporting.tables import summary
from conebench.reporting.validation import check_layout
from conebench.reporting.views import held_out
from conesolve.support import decode, unknown_name

_CODE = re.compile(r"^ *(`{3,}|~{3,}).*?^ *\1|`[^`\n]+`", re.DOTALL | re.MULTILINE)
_MARK = re.compile(r"<!--\s*(?:quote\s+(\S+)(.*?)|end\s*)-->", re.DOTALL)

_NUMBER = r"(?:\d[\d.,]*|\b(?:two|three|four|five|six|seven|eight|nine|ten|\w+ty|hundred|thousand))"
_RATIO = re.compile(
    rf"{_NUMBER}[*_]*[\s-]*(?:times|fold)\b|\d[\d.]*(?:x\b| ?\xd7)(?! ?\d)"
    rf"|\b(?:twice|half)\s+(?:as|the|its)\b|\bfactor\s+of\s+(?:about\s+)?[*_]*{_NUMBER}"
    r"|\d[\d.]* ?%[*_]*\s+(?:faster|slower|longer|more|less|fewer)\b|\borders?\s+of\s+magnitude",
    re.IGNORECASE,
)
_RATIO_HEADING = re.compile(r"\b(?:ratio|speed-?up|over|times as)\b", re.IGNORECASE)


class Refreshed(NamedTuple):
    """A page with its quotes written anew, the quotes that changed, and the unquoted ratios."""

    text: str
    stale: list[str]
    loose: list[str]


def refreshed(page: Path, store: Path) -> Refreshed:
    """Write each quote of a page from the studies under `store`."""
    text, read = decode(page.read_bytes()), cache(_study)
    prose = _CODE.sub(_blank, text)

    def place(position: int) -> str:
        return f"{page}:{text.count(chr(10), 0, position) + 1}"

    parts, stale, done, outside = [], [], 0, prose
    for opening, closing in _spans(prose, place):
        try:
            studies = [read(store / name) for name in opening[1].split("+")]
            new = _quoted(studies, _keys(text[opening.start(2) : opening.end(2)]))
            before = text[: opening.start()].rpartition("\n")[2]
            if "\n" not in new and re.fullmatch(r"[\s>]*(?:[-*+]|\d+\.)?\s*", before):
                raise UsageError("Markdown takes a line that starts with a quote for HTML")
        except UsageError as error:
            raise UsageError(f"{place(opening.start())}: {error}") from None
        if new != text[opening.end() : closing.start()]:
            stale.append(f"{place(opening.start())}: this quote differs from the stored trials")
        parts += [text[done : opening.end()], new]
        done, (start, end) = closing.start(), (opening.start(), closing.end())
        outside = outside[:start] + re.sub(r".", "\0", outside[start:end]) + outside[end:]
    loose = [
        f"{place(position)}: the ratio {' '.join(words.split())!r} is not a quote"
        for position, words in sorted(_ratios(outside))
    ]
    return Refreshed("".join([*parts, text[done:]]), stale, loose)


def _blank(found: re.Match[str]) -> str:
    return re.sub(r".", "\0", found[0])


def _spans(
    prose: str, place: Callable[[int], str]
) -> Iterator[tuple[re.Match[str], re.Match[str]]]:
    """Pair each opening mark with its closing one, so that a lost mark cannot swallow prose."""
    marks = _MARK.finditer(prose)
    for opening in marks:
        closing = next(marks, None)
        if not opening[1] or closing is None or closing[1]:
            raise UsageError(f"{place(opening.start())}: quote and end marks must alternate")
        yield opening, closing


def _study(folder: Path) -> Results:
    first, *others = study_folders(folder)
    if others:
        raise UsageError(f"{folder} holds several studies: name one")
    return load(first)


def _keys(text: str) -> dict[str, Any]:
    try:
        # PyYAML takes 1e-8 for text, and a study's file does not.
        return dict(yaml.safe_load("{" + re.sub(r"(?<=[\s\[,])(\d+)e-", r"\1.0e-", text) + "}"))
    except yaml.YAMLError as error:
        raise UsageError(f"cannot read the keys: {' '.join(str(error).split())}") from None


def _quoted(studies: list[Results], keys: dict[str, Any]) -> str:
    results, *more = studies
    if more:
        pairs = ((each, _statement(each, keys)) for each in studies)
        return sides([v for r, s in pairs for v in row_values(r, select(r, s.where), s)])
    if "table" in keys or "columns" in keys:
        return f"\n\n{_table(results, keys)}\n"
    found = finding(held_out(results), _statement(results, keys))
    if found is None:
        raise UsageError("no stored trial bears on this quote")
    return markdown_text(found.text)


def _statement(results: Results, keys: dict[str, Any]) -> Statement:
    """Return the finding or claim that `name` picks, if any, with the other keys laid over it."""
    base: dict[str, Any] = {"text": "{value}"}
    if "name" in keys:
        config = results.config
        named = _named("finding or claim", keys["name"], [*config.findings, *config.claims])
        base = {field.name: getattr(named, field.name) for field in fields(Statement)}
    statement = typed(Statement, "quote", base, keys)
    check_layout(replace(results.config, findings=[statement]))
    return statement


def _table(results: Results, keys: dict[str, Any]) -> str:
    base = [_named("table", keys.pop("table"), results.config.tables)] if "table" in keys else []
    rows = select(results, keys.pop("where", {})).index
    table = typed(Table, "quote", *base, keys)
    check_layout(replace(results.config, tables=[table]))
    if rows.empty:
        raise UsageError("no stored trial bears on this quote")
    return to_markdown(summary(results, table, rows).sheet)


def _named(what: str, name: str, among: list[Any]) -> Any:
    by_name = {item.name: item for item in among if item.name}
    if name not in by_name:
        raise UsageError(unknown_name(what, name, by_name))
    return by_name[name]


def _ratios(prose: str) -> Iterator[tuple[int, str]]:
    """Find what reads as a ratio: by its words, or as a number in a column that is headed so."""
    yield from ((found.start(), found[0]) for found in _RATIO.finditer(prose))
    for table in re.finditer(r"(?:^\|.*\n?)+", prose, re.MULTILINE):
        header, *rows = re.finditer(r".+", table[0])
        columns = [i for i, name in enumerate(header[0].split("|")) if _RATIO_HEADING.search(name)]
        for row in rows:
            for index, words in enumerate(row[0].split("|")):
                if index in columns and re.search(r"\d", words):
                    yield table.start() + row.start(), words.replace("\0", "")
