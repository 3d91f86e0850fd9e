import numpy as np
import pytest

from conebench.config.report_schema import Across, Statement, Statistic
from conebench.reporting.findings import finding
from conebench.reporting.ratios import _draws, _interval
from conebench.reporting.tables import summaries
from conebench.reporting.wording import with_spread


def runs(solver, times, **case):
    """One trial per seed. A negative time is that of a failure, and None is a seed left out."""
    return [
        {"solver": solver, "seed": seed, "cpu_s": abs(time), "verified": time > 0, **case}
        for seed, time in enumerate(times)
        if time is not None
    ]


def speed_up(results, peers="peer", **keys):
    keys = {"text": "{value} times.", "invert": True, "format": ".2f"} | keys
    return finding(results, Statement(where={"solver": "ours"}, over={"solver": peers}, **keys))


def test_seeds_are_paired(planted):
    """The peer takes twice as long on each seed, however much the seeds differ."""
    hard = [1, 10, 100, 3, 30]
    found = speed_up(planted(runs("ours", hard) + runs("peer", [2 * t for t in hard])))
    assert found.text == "2.00 times (95% interval 2.00 to 2.00; 5 seeds; no failures)."


def test_failing_on_the_hard_seed_gains_nothing(planted):
    results = planted(runs("ours", [1, 1, 1, 1, -9]) + runs("peer", [1, 1, 1, 1, 100]))
    assert speed_up(results).text == "1.00 times (no interval; 4 seeds; ours failed 1 of 5)."


def test_seeds_that_one_side_did_not_run_are_left_out_of_both(planted):
    results = planted(runs("ours", [4, 1, 1]) + runs("peer", [2, None, None]))
    assert speed_up(results).text == "0.50 times (no interval; 1 seed; no failures)."
    assert speed_up(results, text="{winners}").text == "ours in 1 of 1 case"
    assert finding(results, Statement(text="{winners}")).text == "peer in 1 of 1 case"


def test_case_that_we_lose_whole_is_named(planted):
    trials = runs("ours", [1] * 5, n=1) + runs("peer", [3] * 5, n=1)
    trials += runs("ours", [-1] * 5, n=2) + runs("peer", [3] * 4 + [-1], n=2)
    text = speed_up(planted(trials, ["n"]), across=Across.geomean).text
    assert text.startswith("3.00 times")
    assert "ours failed 5 of 10, peer failed 1 of 10, no ratio in 1 of 2 cases" in text
    lost = planted([trial for trial in trials if trial["n"] == 2], ["n"], folder="lost")
    assert speed_up(lost).text.startswith("- times (no interval; 0 seeds; ours failed 5 of 5")


def test_fastest_peer_is_chosen_per_case_and_may_have_failures(planted):
    trials = runs("ours", [1] * 6, n=1) + runs("ours", [1] * 6, n=2)
    trials += runs("a", [2] * 5 + [-1], n=1) + runs("b", [50] * 6, n=1)
    trials += runs("a", [50] * 6, n=2) + runs("b", [8] * 6, n=2)
    results = planted(trials, ["n"], solver={"b": {"label": "B"}})
    found = speed_up(results, ["a", "b"], across=Across.geomean)
    assert found.values == pytest.approx([4])
    assert "5 to 6 seeds; 2 cases; against a in 1, B in 1; a failed 1 of 6" in found.text
    assert speed_up(results, ["b", "c"]).text.endswith("; c did not run).")


def test_files_are_resampled_where_there_is_one_seed(planted):
    factors = [1, 2, 4, 8, 16, 32, 64]
    trials = [t for f in factors for t in runs("ours", [1], file=f) + runs("peer", [f], file=f)]
    found = speed_up(planted(trials, ["file"]), across=Across.geomean)
    assert found.values == pytest.approx([8])
    assert 1 < found.ratio.low < 4 < 16 < found.ratio.high < 64
    assert "over cases; 1 seed; 7 cases" in found.text


@pytest.mark.parametrize(("seeds", "least"), [(5, 0.88), (20, 0.92)])
def test_interval_covers_a_known_mean(seeds, least):
    samples = np.random.default_rng(1).normal(size=(400, seeds))
    ends = np.array([_interval(s[_draws(seeds)].mean(axis=1), seeds) for s in samples])
    assert least < np.mean((ends[:, 0] < 0) & (ends[:, 1] > 0)) < 0.98


def test_interval_is_the_same_each_time_and_turns_with_the_ratio(planted):
    times = np.random.default_rng(0).lognormal(size=(2, 12)).tolist()
    results = planted(runs("ours", times[0]) + runs("peer", times[1]))
    up, again = (speed_up(results, statistic=Statistic.median).ratio for _ in range(2))
    down = speed_up(results, statistic=Statistic.median, invert=False).ratio
    assert up.values == pytest.approx([np.median(times[1]) / np.median(times[0])])
    assert up.low == again.low < up.values[0] < up.high == again.high
    assert (down.low, down.high) == pytest.approx((1 / up.high, 1 / up.low))


def test_table_has_ratios_and_says_who_answered(planted):
    trials = runs("auto", [1] * 5, method="own") + runs("peer", [2] * 5 + [-1], method="peer")
    trials += [{"solver": "auto", "seed": 5, "method": "peer"}]
    column = {"label": "speed-up", "where": {"solver": "auto"}, "over": {"solver": "peer"}}
    tables = [{"columns": [column | {"invert": True}]}]
    solver = {"auto": {"method": "auto"}, "peer": {"method": "peer"}}
    results = planted(trials, tables=tables, solver=solver)
    (table,) = summaries(results)
    assert table.sheet.header[3:] == ["speed-up [95% interval]", "seeds", "against", "answered by"]
    assert [row[3:] for row in table.sheet.rows] == [
        ["2 [2, 2]", "5", "peer (peer failed 1 of 6)", "own in 5, peer in 1"],
        ["-", "", "", ""],
    ]
    assert table.numbers["cpu_s_mean_ratio_low"][0] == 2
    statement = Statement(text="{value}", where=column["where"], over=column["over"])
    assert "auto ran own in 5, peer in 1 of 6" in finding(results, statement).text


def test_plain_finding_tells_of_the_trials_that_it_leaves_out(planted):
    results = planted(runs("ours", [1, 3, -50]))
    assert finding(results, Statement(text="{value} s.")).text == "2 s (1 of 3 trials failed)."
    solved = Statement(text="{count}", measure="verified", statistic=Statistic.share)
    assert finding(results, solved).text == "2 of 3"


@pytest.mark.parametrize(
    ("value", "spread", "spec", "text"),
    [
        (0.0045, 0.0011, ".3g", "0.00450 ± 0.00110"),
        (0.00799, 0.000912, ".3g", "0.00799 ± 0.00091"),
        (0.09996, 0.02, ".3g", "0.100 ± 0.020"),
        (1234.0, 5.6, ".3g", "1234 ± 6"),
        (11.2, 0.934, ".2f", "11.20 ± 0.93"),
        (2.5e-9, 4e-10, ".1e", "(2.5 ± 0.4)e-09"),
        (3.21e-6, 0.0, ".3g", "(3.21 ± 0.00)e-06"),
        (0.0, 0.0, ".3g", "0.00 ± 0.00"),
        (0.5, float("nan"), ".0%", "50%"),
    ],
)
def test_mean_and_spread_end_at_the_same_digit(value, spread, spec, text):
    assert with_spread(value, spread, spec) == text


def test_solver_without_an_option_meets_each_of_its_values(planted):
    trials = (
        runs("ours", [1] * 5, rate=0.1) + runs("ours", [4] * 5, rate=0.5) + runs("peer", [2] * 5)
    )
    column = {"over": {"solver": "peer"}, "invert": True, "where": {"solver": "ours"}}
    results = planted(
        trials, ["rate"], settings={"rate": [0.1, 0.5]}, tables=[{"columns": [column]}]
    )
    rows = summaries(results)[0].sheet.rows
    assert [(row[0], row[4]) for row in rows] == [
        ("0.1", "2 [2, 2]"),
        ("0.5", "0.5 [0.5, 0.5]"),
        ("-", "-"),
    ]
    assert finding(results, Statement(text="{winners}")).text == "ours in 1, peer in 1 of 2 cases"
    assert finding(results, Statement(text="{winners}", where={"rate": 0.5})).text.startswith(
        "peer"
    )
