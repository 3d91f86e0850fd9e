"""The typed schemas of the Hydra configs. docs/study-config.md explains a study's keys."""

# ruff: noqa: D101

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from omegaconf import MISSING

from conebench.config.report_schema import (  # noqa: F401 (release 0.1.0 had them all here)
    Across,
    Claim,
    Column,
    Difference,
    Expected,
    Figure,
    FigureKind,
    Highlight,
    Layer,
    Mark,
    Objective,
    Published,
    Quantity,
    Statement,
    Statistic,
    Table,
    Trials,
)

ExecutorKind = StrEnum("ExecutorKind", "local dask")
Criterion = StrEnum("Criterion", "strict relative absolute")
Solutions = StrEnum("Solutions", "failed all none")


@dataclass
class InstanceConfig:
    generator: str = MISSING
    description: str = ""
    problem: str | None = None
    discover: str | None = None
    depends_on: list[str] = field(default_factory=list)


@dataclass
class SolverConfig:
    description: str = ""
    method: str | None = None
    function: str | None = None
    command: Any = field(default=None, kw_only=True)
    format: str | None = field(default=None, kw_only=True)
    options: dict[str, Any] = field(default_factory=dict)
    grid: dict[str, Any] = field(default_factory=dict, kw_only=True)
    requires: list[str] = field(default_factory=list)
    depends_on: list[str] = field(default_factory=list)
    label: str | None = None
    color: str | None = None
    marker: str | None = None


@dataclass
class ExecutorConfig:
    kind: ExecutorKind = ExecutorKind.local
    address: str | None = None


@dataclass
class Tuning:
    train: Any = None
    over: list[str] = field(default_factory=list)


_CPU_FIGURE = Figure(name="cpu", title="CPU time", y_label="mean CPU time (s)", log_y=True)


@dataclass
class Config:
    title: str = ""
    description: str = ""
    paper: str | None = None
    order: int | None = None

    instance: InstanceConfig = field(default_factory=InstanceConfig)
    params: dict[str, Any] = field(default_factory=dict)
    grid: dict[str, Any] = field(default_factory=dict)
    zip: list[Any] = field(default_factory=list, kw_only=True)
    data_dir: str | None = None
    dataset: str | None = None
    seeds: int = 1
    first_seed: int = 0
    solvers: list[str] = field(default_factory=list)
    solver: dict[str, Any] = field(default_factory=dict)
    exclude: list[Any] = field(default_factory=list)
    tol: float | None = None
    max_iter: int | None = None
    criterion: Criterion = field(default=Criterion.strict, kw_only=True)
    small: dict[str, Any] = field(default_factory=dict)
    quick: bool = False
    stated: dict[str, Any] = field(default_factory=dict)

    out: str = "results/latest"
    executor: ExecutorConfig = field(default_factory=ExecutorConfig)
    workers: int | None = None
    threads: int = 1
    timeout: float = 120.0
    memory_gb: float | None = None
    retry: bool = False
    rerun: bool = False
    series_seeds: int = 1
    solutions: Solutions = Solutions.failed
    repeats: int = field(default=1, kw_only=True)
    warm_up: bool = field(default=True, kw_only=True)
    strict_solves: bool = field(default=False, kw_only=True)

    objective: Objective = field(default_factory=Objective, kw_only=True)
    tune: Tuning = field(default_factory=Tuning, kw_only=True)
    labels: dict[str, str] = field(default_factory=dict, kw_only=True)
    math: bool = field(default=False, kw_only=True)
    published: Published = field(default_factory=Published)
    tables: list[Table] = field(default_factory=list)
    highlight: Highlight = field(default_factory=Highlight)
    expected: list[Expected] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)
    findings: list[Statement] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=lambda: [_CPU_FIGURE])

    def measures(self) -> set[str]:
        """Return the measures that its tables, claims, findings, figures and objective name."""
        columns = [column for table in self.tables for column in table.columns]
        quantities = (*columns, *self.claims, *self.findings, *self.figures, self.objective)
        return {each.measure for each in quantities}
