"""What a study asks of its report, checked before any trial runs."""

import re

from conebench.config.report_schema import ClaimKind, Figure, FigureKind
from conebench.errors import UsageError
from conebench.reporting.markup import FORMULA
from conebench.reporting.style import color_of, solver_styles
from conebench.schema import Config

_SIZES = {"width": (1.5, 40), "height": (1, 40), "font_size": (4, 40)}


def check_layout(config: Config) -> None:
    """Refuse names, formats, colours and claims that the report could not use."""
    for name in [table.name for table in config.tables] + [spec.name for spec in config.figures]:
        if not re.fullmatch(r"\w[\w.-]*", name) or name == "trials":
            raise UsageError(f"{name!r} cannot name a table or a figure: use letters and digits")
    columns = (column for table in config.tables for column in table.columns)
    formats = [c.format for c in columns] + [s.format for s in (*config.claims, *config.findings)]
    for spec in formats:
        if not re.fullmatch(r"[+,]*(\.\d{1,2})?[efg%]", spec):
            raise UsageError(f"{spec!r} is not a number format such as .3g, .2f, .1e or .0%")
    solver_styles(config.solver if config.figures else {})
    for table in config.tables:
        if not set(table.counts) <= {"trials", "failed"}:
            raise UsageError(f"table {table.name}: counts may list only trials and failed")
    for figure in config.figures:
        _check_figure(figure, config)
    for claim in config.claims:
        bounded = claim.at_most is not None or claim.at_least is not None
        if claim.kind is ClaimKind.published and bounded:
            raise UsageError(
                f"claim {claim.text!r}: a bound is our test, so set kind: paper or own"
            )
        if claim.kind in (ClaimKind.paper, ClaimKind.own) and not bounded and claim.equals is None:
            raise UsageError(f"claim {claim.text!r} needs equals, at_most or at_least")


def formulas_of(config: Config) -> set[str]:
    """Return the parts of a study's labels that it asks to have set as mathematics."""
    columns = (column.label for table in config.tables for column in table.columns)
    labels = filter(None, [*columns, *_shared_labels(config)]) if config.math else ()
    return {found for label in labels for found in re.findall(FORMULA, " ".join(label.split()))}


def _shared_labels(config: Config) -> list[str | None]:
    return [*config.labels.values(), *(solver.get("label") for solver in config.solver.values())]


def _check_figure(spec: Figure, config: Config) -> None:
    def refuse(cause: str) -> UsageError:
        return UsageError(f"figure {spec.name}: {cause}")

    for color in filter(None, (layer.color for layer in spec.layers)):
        color_of(color)
    if not set(spec.free_axes) <= {"x", "y"}:
        raise refuse("free_axes may list only x and y")
    for key, (least, most) in _SIZES.items():
        if (size := getattr(spec, key)) is not None and not least <= size <= most:
            unit = "points" if key == "font_size" else "inches"
            raise refuse(f"{key} must be from {least} to {most} {unit}, not {size:g}")
    if spec.kind is FigureKind.heatmap and (None in (spec.x, spec.y) or spec.x == spec.y):
        raise refuse("a heatmap needs two axes of the grid as x and y")
    if both := {spec.x, spec.y, *spec.panels} & set(spec.compete):
        raise refuse(f"{both.pop()} cannot both compete and be an axis or a panel")
    if spec.kind is FigureKind.convergence and spec.y is not None:
        raise refuse("a convergence figure takes its error from measure, not y")
    if config.math:
        from matplotlib.mathtext import MathTextParser

        own = [spec.title, spec.x_label, spec.y_label, spec.color_label]
        for label in filter(None, [*own, *(k.label for k in spec.layers), *_shared_labels(config)]):
            try:
                MathTextParser("path").parse(label)
            except ValueError:
                raise refuse(f"matplotlib cannot set the mathematics in {label!r}") from None
