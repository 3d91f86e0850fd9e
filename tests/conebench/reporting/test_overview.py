from conebench.reporting.overview import overview
from conebench.reporting.report import report_on

SOLVERS = {"auto": {"method": "auto"}, "piqp": {"method": "piqp"}, "mine": {"function": "a.b"}}


def test_failures_are_told_by_whose_they_are_and_a_fault_is_never_expected(planted):
    trials = [{"solver": name, "n": n, "verified": False} for name in SOLVERS for n in (1, 2)]
    trials[-1] |= {"status": "crashed", "message": "the worker died"}
    expected = [{"where": {"n": 2}, "reason": "It is hard."}]
    summary = overview([report_on(planted(trials, ["n"], solver=SOLVERS, expected=expected))])
    assert summary.totals == (
        "0 of 6 trials verified. The rest: 2 by conesolve's methods and baselines (1 expected), "
        "2 by peers (1 expected), 2 by the studies' own solvers (0 expected)."
    )
    assert summary.faults == ["toy: mine (the study's own), crashed in 1 trial: the worker died"]


def test_running_out_of_time_is_a_fault_only_where_it_is_not_expected(planted):
    trials = [{"solver": "piqp", "n": 1, "verified": False, "status": "timeout", "message": "late"}]
    for n, faults in ((1, []), (2, ["toy: piqp (a peer), timeout in 1 trial: late"])):
        expected = [{"where": {"n": n}, "reason": "It is hard."}]
        report = report_on(planted(trials, ["n"], f"run{n}", solver=SOLVERS, expected=expected))
        assert (overview([report]).faults, report.healthy) == (faults, not faults)


def test_a_headline_is_a_speed_up_and_says_what_would_flatter_it(planted):
    trials = [{"solver": "piqp", "seed": seed, "method": "piqp"} for seed in range(3)]
    trials += [t | {"solver": "auto", "cpu_s": 4.0, "verified": t["seed"] > 0} for t in trials]
    slower = {
        "name": "t",
        "text": "{value}",
        "where": {"solver": "auto"},
        "over": {"solver": "piqp"},
    }
    results = planted(trials, solver=SOLVERS, findings=[slower], highlight={"ratios": ["t"]})
    (headline,) = overview([report_on(results)]).headlines
    assert (headline.value, headline.against) == ("0.25", "piqp")
    assert headline.caveat == "by piqp, 1 of 3 unsolved"
