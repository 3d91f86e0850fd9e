import matplotlib
import numpy as np
import pytest
from matplotlib.image import imread

from conebench.config.report_schema import Figure, FigureKind
from conebench.errors import UsageError
from conebench.reporting.figures import draw, house_style, write_figures
from conebench.reporting.style import solver_styles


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
