from itertools import combinations

import matplotlib
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread

from conebench.config.report_schema import Figure, FigureKind, Layer
from conebench.errors import UsageError
from conebench.reporting.figures import draw, house_style, write_figures
from conebench.reporting.report import report_on
from conebench.reporting.style import COLORS, solver_styles
from conebench.running.curves import CURVE


@pytest.fixture(autouse=True)
def styled():
    with house_style():
        yield


def lines(axes):
    return {line.get_label(): line.get_xydata().tolist() for line in axes.lines}


def test_no_two_solvers_share_colour_and_marker():
    alike = {"a": {"color": "blue", "marker": "o"}, "b": {"color": "#0072b2", "marker": "o"}}
    styles = solver_styles({f"solver{k}": {} for k in range(100)} | alike)
    assert len({tuple(style.values()) for style in styles.values()}) == 102
    assert styles["a"] == {"color": "#0072b2", "marker": "o"}
    few = solver_styles({name: {} for name in ("old", "new", "base", "head", "mine", "theirs")})
    assert len({style["color"] for style in few.values()}) == 6
    for bad in ({"color": "bleu"}, {"marker": "circle"}):
        with pytest.raises(UsageError, match="is not a"):
            solver_styles({"a": bad})


def test_bad_colour_is_refused_before_the_run(lab):
    (lab.folder / "solver" / "exact.yaml").write_text("{function: lab.exact, color: bleu}")
    assert lab.run("figures=[{name:cpu}]") == 2
    assert ("not a colour" in lab.stderr, lab.stored()) == (True, 0)


def test_text_stays_text_and_files_suit_a_publisher(planted):
    title = "Cost in $ (50% of $)"
    spec = {"name": "cost", "title": f"{title} " * 6, "x_label": title, "log_y": True}
    solver = {"a": {"label": r"$\oops$"}}
    results = planted([{"solver": "a", "n": 1}], ["n"], figures=[spec], solver=solver)
    with matplotlib.rc_context({"text.usetex": True, "text.parse_math": True, "pdf.fonttype": 3}):
        write_figures(results)
    pdf = (results.folder / "cost.pdf").read_bytes()
    assert (b"/FontFile2" in pdf, b"/Type3" in pdf) == (True, False)
    assert imread(results.folder / "cost.png").shape[1] >= 6 * 200


@pytest.mark.parametrize(("count", "letters"), [(2, 150), (20, 28)])
def test_legend_and_title_are_not_clipped(planted, count, letters):
    solver = {str(k): {"label": f"{k}".ljust(letters, "W")} for k in range(count)}
    results = planted([{"solver": name, "n": 1} for name in solver], ["n"], solver=solver)
    canvas = draw(results, Figure(name="x", title="A long title. " * 15, y_label="Tall " * 20))
    canvas.draw_without_rendering()
    (legend,), (axes,) = canvas.legends, canvas.axes
    assert len(legend.texts) == count
    for artist in (legend, *canvas.texts, axes.yaxis.label):
        assert canvas.bbox.count_contains(artist.get_window_extent().corners()) == 4
    assert not legend.get_window_extent().overlaps(axes.get_tightbbox())
    assert axes.get_window_extent().height > 2 * canvas.dpi


@pytest.mark.parametrize(("low", "high"), [(0.002, 30), (1e-6, 10), (2e-5, 3e-4), (10, 1e7)])
def test_panels_share_an_axis_whose_ticks_have_one_style(planted, low, high):
    trials = [{"solver": "a", "n": 1, "size": t, "cpu_s": t} for t in (low, high)]
    results = planted(trials, ["n", "size"])
    left, right = draw(results, Figure(name="x", log_y=True)).axes
    assert left.get_ylim() == right.get_ylim()
    bottom, top = left.get_ylim()
    ticks = [t for t in left.get_yticklabels(which="both") if bottom <= t.get_position()[1] <= top]
    labels = [tick.get_text() for tick in ticks if tick.get_text()]
    assert len(labels) > 1
    assert len({label.isascii() for label in labels}) == 1
    assert not any("e" in label for label in labels)
    left, right = draw(results, Figure(name="x", free_axes=["y"])).axes
    assert left.get_ylim() != right.get_ylim()


def test_work_precision_plots_what_was_reached_and_marks_failures(planted):
    trials = [
        {"solver": "a", "seed": seed, "tol": tol, "residual": tol / 10, "cpu_s": time}
        | {"verified": tol > 1e-6 or (tol == 1e-6 and seed > 0)}
        for tol, time in ((1e-6, 2), (1e-3, 1), (1e-9, 3))
        for seed in range(3)
    ]
    results = planted(trials, ["tol"], settings={"tol": [1e-6, 1e-3, 1e-9]})
    (axes,) = draw(results, Figure(name="x", kind=FigureKind.work_precision)).axes
    drawn = lines(axes)
    np.testing.assert_allclose(drawn["a"], [[1e-4, 1], [1e-7, 2], [1e-9, np.nan]])
    np.testing.assert_allclose(drawn["some trials failed"], [[1e-7, 2]])
    assert drawn["no trial counts"][0][0] == 1e-9
    assert axes.get_xlim()[0] > 1e-4 > 1e-9 > axes.get_xlim()[1]


def test_solver_without_the_option_is_a_level_line(planted):
    trials = [{"solver": "a", "rate": rate, "cpu_s": 10 * rate} for rate in (0.1, 0.5)]
    trials.append({"solver": "b", "cpu_s": 3})
    results = planted(trials, ["rate"], settings={"rate": [0.1, 0.5]})
    (axes,) = draw(results, Figure(name="x", x="rate")).axes
    assert lines(axes) == {"a": [[0.1, 1], [0.5, 5]], "b": [[0.1, 3], [0.5, 3]]}


def test_solvers_that_share_a_colour_differ_in_their_lines(planted):
    solver = {name: {"color": "blue"} for name in "ab"}
    results = planted([{"solver": name} for name in solver], solver=solver)
    (axes,) = draw(results, Figure(name="x", kind=FigureKind.profile)).axes
    assert [line.get_linestyle() for line in axes.lines] == ["-", "--"]


def test_no_two_colours_of_the_palette_are_alike():
    def cielab(color):
        to_xyz = [[0.434, 0.376, 0.19], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]]
        x, y, z = np.maximum(np.cbrt(to_xyz @ np.array(to_rgb(color)) ** 2.2), 4 / 29)
        return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])

    for pair in combinations(COLORS.values(), 2):
        assert np.linalg.norm(cielab(pair[0]) - cielab(pair[1])) > 25, pair


@pytest.mark.parametrize("case", ["times", "log", "names"])
def test_tick_labels_do_not_collide(planted, case):
    levels = [f"a long name {k}" for k in range(14)] if case == "names" else [1, 10, 12, 40, 100]
    series = {"history": {"time": [0.000125, 0.00055, 0.001325], "residual": [1, 0.1, 0.01]}}
    trials = [{"solver": "a", "n": n, "m": m, "series": series} for n in levels for m in range(3)]
    spec = Figure(name="x", x="n", log_x=case == "log")
    if case == "times":
        layers = [Layer(x="time", y="residual")]
        spec = Figure(name="x", kind=FigureKind.series, layers=layers, where={"n": 1})
    canvas = draw(planted(trials, ["n", "m"]), spec)
    canvas.draw_without_rendering()
    for axes in canvas.axes:
        low, high = axes.get_xlim()
        labels = [t for t in axes.get_xticklabels(which="both") if t.get_text()]
        boxes = [t.get_window_extent() for t in labels if low <= t.get_position()[0] <= high]
        assert len(boxes) >= (14 if case == "names" else 2)
        assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_series_names_the_solvers_that_have_none(planted):
    series = {"history": {"iteration": [1, 2], "residual": [1, 0.1]}}
    trials = [{"solver": name, "series": series if name == "a" else {}} for name in "abc"]
    spec = {"name": "x", "kind": "series", "layers": [{"y": "residual"}]}
    results = planted(trials, figures=[spec])
    (legend,) = draw(results, results.config.figures[0]).legends
    assert legend.get_title().get_text() == "No curve for b and c."
    assert "x has no curve for b and c" in report_on(results).notes[-1]


def test_size_font_title_and_mathematics_for_a_journal(planted):
    spec = {"name": "x", "title": "Gone", "show_title": False, "x_label": r"$\rho$"}
    spec |= {"width": 3.3, "height": 2.5, "font_size": 7}
    solver = {"a": {"label": "a name that is far too long for one column of a journal " * 2}}
    trials = [{"solver": "a", "n": 1, "m": m} for m in (r"$\oops$", "b")]
    results = planted(trials, ["n", "m"], figures=[spec], solver=solver, math=True)
    write_figures(results)
    assert imread(results.folder / "x.png").shape[:2] == (500, 660)
    with house_style(7, math=True):
        canvas = draw(results, results.config.figures[0])
        label, box = canvas.axes[0].xaxis.label, canvas.legends[0].get_window_extent()
        assert (label.get_fontsize(), canvas.get_suptitle()) == (7, "")
        assert label.get_window_extent().width < 20  # one letter, and not six
        assert canvas.bbox.count_contains(box.corners()) == 4
    with pytest.raises(UsageError, match="cannot set the mathematics"):
        report_on(planted(trials, figures=[spec | {"x_label": r"$\oops$"}], math=True))


@pytest.fixture
def settings(planted):
    """The solver a is fastest at rho = 2 and sigma = 1. At (1, 1) it is faster, but fails once."""
    times = {(1, 1): 0.1, (1, 2): 4, (2, 1): 1, (2, 2): 3}
    trials = [
        {"solver": "a", "n": n, "rho": rho, "sigma": sigma, "cpu_s": time * n}
        | {"verified": (rho, sigma, n) != (1, 1, 3)}
        for (rho, sigma), time in times.items()
        for n in (1, 3)
    ]
    trials += [{"solver": "peer", "n": n, "cpu_s": 2} for n in (1, 3)]
    return planted(trials, ["n", "rho", "sigma"], settings={"rho": [1, 2], "sigma": [1, 2]})


def test_values_of_an_option_compete_as_solvers(settings):
    keys = {"name": "x", "compete": ["rho"], "where": {"sigma": 1}}
    (axes,) = draw(settings, Figure(kind=FigureKind.profile, **keys)).axes
    drawn = lines(axes)
    assert list(drawn) == ["a, rho=1", "a, rho=2", "peer"]
    assert drawn["a, rho=2"][1:3] == [[1.5, 0.5], [10, 1]]
    assert drawn["a, rho=1"][-1][1] == 0.5
    keys["where"] = {"solver": "a"}
    (axes,) = draw(settings, Figure(kind=FigureKind.winner, x="n", y="sigma", **keys)).axes
    winners = {tuple(line.get_xydata()[0]): line.get_label()[-1] for line in axes.lines}
    assert winners == {(0, 0): "1", (1, 0): "2", (0, 1): "2", (1, 1): "2"}


def test_heatmap_pools_instances_and_frames_the_best_that_never_fails(settings):
    axes, _ = draw(settings, Figure(name="x", kind=FigureKind.heatmap, x="rho", y="sigma")).axes
    assert axes.collections[0].get_array().tolist() == [[0.1, 2], [8, 6]]
    assert np.round(axes.patches[0].get_center()).tolist() == [1, 0]
    assert np.round(lines(axes)["some trials failed"]).tolist() == [[0, 0]]


def test_convergence_is_the_median_of_the_last_points_reached(planted):
    curves = [([1, 2], [1e-1, 1e-4]), ([2, 4], [1e-2, 1e-6]), ([3, 2.5], [1, 1e-8])]
    trials = [
        {"solver": "a", "seed": k, "series": {CURVE: {"cpu_s": x, "iterations": x, "residual": y}}}
        for k, (x, y) in enumerate(curves)
    ]
    trials += [{"solver": "crashes", "seed": k, "status": "crashed"} for k in range(3)]
    canvas = draw(planted(trials), Figure(name="x", kind=FigureKind.convergence))
    expected = [[1, np.nan], [2, 1e-2], [3, 1e-4], [4, 1e-6]]
    np.testing.assert_allclose(lines(canvas.axes[0])["a"], expected)
    assert canvas.legends[0].get_title().get_text() == "No curve for crashes."


def test_error_without_a_known_optimum_is_from_the_most_accurate_answer(planted):
    curve = {CURVE: {"cpu_s": [1, 2], "iterations": [1, 2], "objective": [30, 10.1]}}
    trials = [{"solver": "a", "objective": 10.1, "residual": 1e-7, "series": curve}]
    trials += [{"solver": "b", "objective": 10}, {"solver": "c", "objective": 0, "verified": False}]
    spec = Figure(name="x", kind=FigureKind.convergence, measure="error", x="iterations")
    np.testing.assert_allclose(lines(draw(planted(trials), spec).axes[0])["a"], [[1, 2], [2, 0.01]])
