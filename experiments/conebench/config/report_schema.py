"""The part of a study's schema that lays out its report. docs/study-config.md explains each key."""

# ruff: noqa: D101

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from omegaconf import MISSING

Statistic = StrEnum("Statistic", "mean median min max sum geomean shifted_geomean share")
Trials = StrEnum("Trials", "verified answered penalized all")
Across = StrEnum("Across", "each mean geomean min max sum")
ClaimKind = StrEnum("ClaimKind", "published paper own")
FigureKind = StrEnum("FigureKind", "lines series winner profile work_precision convergence heatmap")
Best = StrEnum("Best", "min max")
Layout = StrEnum("Layout", "rows columns")
Mark = StrEnum("Mark", "line dashed thin points fill")


@dataclass
class Quantity:
    measure: str = "cpu_s"
    statistic: Statistic = Statistic.mean
    trials: Trials = Trials.verified
    threshold: float | None = None
    where: dict[str, Any] = field(default_factory=dict)
    penalty: float | None = field(default=None, kw_only=True)


@dataclass
class Objective(Quantity):
    statistic: Statistic = Statistic.shifted_geomean
    trials: Trials = Trials.penalized


@dataclass
class Relative(Quantity):
    over: dict[str, Any] = field(default_factory=dict)
    invert: bool = False


@dataclass
class Column(Relative):
    label: str | None = None
    format: str = ".3g"
    spread: bool = False
    best: Best | None = None


@dataclass
class Table:
    name: str = "summary"
    title: str = ""
    by: list[str] | None = None
    columns: list[Column] = field(default_factory=list)
    solvers_as: Layout = Layout.rows
    counts: list[str] = field(default_factory=lambda: ["trials", "failed"])
    failure_mark: str | None = None
    booktabs: bool = False


@dataclass
class Published:
    where: dict[str, Any] = field(default_factory=dict)
    by: list[str] = field(default_factory=list)
    rows: list[Any] = field(default_factory=list)


@dataclass
class Statement(Relative):
    text: str = MISSING
    name: str | None = None
    across: Across = Across.each
    format: str = ".3g"


@dataclass
class Difference:
    reason: str = MISSING
    tolerance: float = MISSING


@dataclass
class Claim(Statement):
    kind: ClaimKind | None = None
    equals: float | None = None
    at_most: float | None = None
    at_least: float | None = None
    tolerance: float = 0.0
    min_seeds: int = 0
    beyond_paper: bool = False
    differs: Difference | None = None
    topic: str = ""


@dataclass
class Highlight:
    problems: str = ""
    ratios: list[str] = field(default_factory=list)
    figure: str | None = None


@dataclass
class Expected:
    reason: str = MISSING
    where: dict[str, Any] = field(default_factory=dict)


@dataclass
class Layer:
    series: str = "history"
    x: str = "iteration"
    y: str = MISSING
    mark: Mark = Mark.line
    label: str | None = None
    color: str | None = None


@dataclass
class Figure(Quantity):
    name: str = MISSING
    kind: FigureKind = FigureKind.lines
    title: str = ""
    x: str | None = None
    y: str | None = None
    panels: list[str] = field(default_factory=list)
    layers: list[Layer] = field(default_factory=list)
    x_label: str | None = None
    y_label: str | None = None
    log_x: bool = False
    log_y: bool = False
    equal_axes: bool = False
    free_axes: list[str] = field(default_factory=list)
    compete: list[str] = field(default_factory=list)
    color_label: str | None = None
    width: float | None = None
    height: float | None = None
    font_size: float = 9.0
    show_title: bool = True
