"""The trials that a table or a figure shows: of a tuned study, and with settings as solvers."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from conebench.config.report_schema import Figure, FigureKind
from conebench.reporting.quantities import groups, select
from conebench.reporting.results import Results
from conebench.reporting.wording import case_name, counted, listed
from conebench.running.curves import CURVE


def held_out(results: Results) -> Results:
    """Return the trials on the cases that chose no setting, where each solver has just one."""
    if not results.training:
        return results
    grid = [name for name in results.grid if name not in results.config.tune.over]
    trials = results.trials[~results.trials.index.isin(results.training)]
    return replace(results, trials=trials, grid=grid, training=())


def shows_training(results: Results, names: Iterable[str | None]) -> bool:
    """Say whether one of `names` is a tuned setting, which varies on the training cases alone."""
    return bool(results.training) and not set(results.config.tune.over).isdisjoint(names)


def cases_for(results: Results, names: Iterable[str | None]) -> Results:
    """Return the trials for a table or a figure that is laid out by `names`."""
    if not shows_training(results, names):
        return held_out(results)
    trials = results.trials[results.trials.index.isin(results.training)]
    return replace(results, trials=trials, training=())


def for_figure(results: Results, spec: Figure) -> tuple[Results, Figure]:
    """Return what a figure draws from, with a solver for each value of a competing setting."""
    names = [spec.x, spec.y, *spec.panels, *spec.compete]
    if spec.title and shows_training(results, names):
        spec = replace(spec, title=f"{spec.title} (training cases)")
    results = cases_for(results, names)
    competing = [name for name in spec.compete if name in results.settings]
    if not competing:
        return results, spec
    trials = results.trials.loc[select(results, spec.where).index]
    variants, defined = [], {}
    for solver, *values in trials[["solver", *competing]].itertuples(index=False):
        own = {
            results.axis_label(name): None if pd.isna(value) else value
            for name, value in zip(competing, values, strict=True)
            if solver not in results.lacking[name]
        }
        variants.append(variant := f"{solver}, {case_name(own, own.values())}" if own else solver)
        label = results.label(solver) + variant.removeprefix(solver)
        defined[variant] = {"label": label} if own else results.config.solver.get(solver, {})
    return replace(
        results,
        trials=trials.assign(solver=variants),
        config=replace(results.config, solver=defined),
        grid=[name for name in results.grid if name not in competing],
        settings={k: values for k, values in results.settings.items() if k not in competing},
    ), replace(spec, where={k: v for k, v in spec.where.items() if k not in ("solver", *competing)})


def as_convergence(spec: Figure) -> Figure:
    """Fill in a convergence figure's axes. Time, the default measure elsewhere, is no error."""
    measure = "residual" if spec.measure == Figure.measure else spec.measure
    return replace(spec, x=spec.x or "cpu_s", measure=measure)


def solvers_without_curves(results: Results, spec: Figure) -> list[str]:
    """Return the solvers that a figure of series or of convergence covers, and cannot draw."""
    if spec.kind is FigureKind.series:
        layers, enough = [(k.series, {k.x, k.y}) for k in spec.layers], 0.0
    elif spec.kind is FigureKind.convergence:
        spec, enough = as_convergence(spec), 0.5  # for a median
        layers = [(CURVE, {str(spec.x), "objective" if spec.measure == "error" else spec.measure})]
    else:
        return []

    def has_curve(tables: Mapping[str, Any]) -> bool:
        return any(
            all(any(v is not None for v in tables.get(name, {}).get(k, ())) for k in columns)
            for name, columns in layers
        )

    solvers = select(results, spec.where)["solver"]
    has = pd.Series([has_curve(results.series.get(i, {})) for i in solvers.index], solvers.index)
    shares = has.astype(float).groupby(solvers, sort=False).mean()
    return list(shares.index[shares <= enough])


def chosen_settings(results: Results) -> dict[str, str]:
    """Return the setting that tuning chose for each solver that has one, in words."""
    over = results.config.tune.over if results.training else []
    return {
        solver: case_name(own, trials.iloc[0][own])
        for (solver,), trials in groups(held_out(results).comparable, ["solver"]).items()
        if (own := [name for name in over if solver not in results.lacking[name]])
    }


def tuning_note(results: Results) -> str:
    """Say which settings were chosen, and on how many cases."""
    over, wanted, held = results.config.tune.over, results.config.objective, held_out(results)
    names = [*(name for name in held.grid if name not in results.settings), "seed"]
    counts = [len(groups(r.trials, names)) for r in (cases_for(results, over), held)]
    chosen = [f"{results.label(k)} with {value}" for k, value in chosen_settings(results).items()]
    return (
        f"Chosen on {counted(counts[0], 'training case')}, by failures and then {wanted.statistic} "
        f"{wanted.measure}: {'; '.join(chosen) or 'nothing yet'}. Results are those on the other "
        f"{counts[1]}, unless they are laid out by {listed(over)}."
    )
