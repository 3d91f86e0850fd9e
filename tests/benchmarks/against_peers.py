"""Time `auto` against SCS, PIQP and Siconos on one thread, in about a minute.

    python tests/benchmarks/against_peers.py [cones] [quadratic] [friction]

Times are CPU milliseconds on a freshly built problem, as the harness charges them, and every answer
is checked at 1e-8. The public files are in the folder that CONEBENCH_DATA names.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
from functools import partial
from pathlib import Path
from time import process_time

import numpy as np
import scipy.sparse as sp
import scs

import conesolve as cs
from conebench.instances.qp import random_qp
from conebench.instances.socp import random_socp
from conebench.running import clocks

DATA = Path(os.environ.get("CONEBENCH_DATA", Path(__file__).parents[3] / "shared" / "data"))
SEEDS = range(5)
# Cones, their size, and the least that SCS's time over ours should be.
SHAPES = [(1, 24, 1), (1, 120, 1.5), (12, 10, 1.5), (40, 3, 2)]
SHAPES += [(1, 1000, 3), (10, 100, 1.5), (100, 10, 1.5)]
NORMALIZE = [{"normalize": True}, {"normalize": False}]
# The fastest settings that the study msoccp_peers found.
TUNED = {"normalize": False, "scale": 1.0, "acceleration_lookback": 3, "acceleration_interval": 3}


def geomean(values, shift=0.0):
    return np.exp(np.log(np.add(values, shift)).mean(axis=0)) - shift


def own_clock(call):
    started = process_time()
    return call(), process_time() - started, None


def timed(build, call, clock=own_clock):
    """Return the time of one call, and whether its answer is a checked solution."""
    problem = build()
    result, seconds, _ = clock(partial(call, problem))
    seconds -= result.overhead_s
    return 1e3 * seconds, result.status == "solved" and cs.verify(problem, result, 1e-8).passed


def in_turns(timers, rounds):
    """Return each timer's median time over interleaved rounds, and whether it always solved."""
    runs = np.array([[timer() for timer in timers] for _ in range(rounds)])
    return np.median(runs[:, :, 0], axis=0), runs[:, :, 1].all(axis=0)


def by(method):
    return partial(cs.attempt, method=method)


def drawn(generator, seed, **parameters):
    return generator(np.random.default_rng(seed), **parameters).problem


def direct_scs(problem, settings, eps):
    """Time SCS's set-up and solve of the dense dual form, whose matrix is made beforehand."""
    data = {"A": sp.csc_matrix(problem.A.T), "b": problem.c.copy(), "c": -problem.b}
    options = {"eps_abs": eps, "eps_rel": eps, "verbose": False, **settings}
    started = process_time()
    found = scs.SCS(data, {"q": list(problem.cones)}, linear_solver="cpu_dense", **options).solve()
    seconds = process_time() - started
    result = cs.ComplementarityResult(status="solved", x=found["y"], y=found["s"], z=found["x"])
    return 1e3 * seconds, cs.verify(problem, result, 1e-8).passed


def best_scs(problem, choices):
    """Return SCS with the best of these settings, at the loosest tolerance that passes."""
    times = {}
    for settings in choices:
        for eps in (1e-8, 1e-9, 1e-10, 1e-11):
            timer = partial(direct_scs, problem, settings, eps)
            (time,), (passed,) = in_turns([timer], 1 if problem.size > 500 else 5)
            if passed:
                times[timer] = time
                break
    return min(times, key=times.get)


def cones():
    print("\nGaussian cone programs, m = n/2: geometric means over 5 seeds, and the ratio's range")
    print("SCS has its better normalize, and tuned SCS the study's settings where they are faster")
    names = "".join(f"{name:>9}" for name in ("SCS", "tuned", "attempt", "solve"))
    print(f"{'cones':>10}{names}{'SCS/attempt':>22}{'needed':>8}{'tuned/attempt':>15}")
    for count, size, needed in SHAPES:
        rows, n = [], count * size
        for seed in SEEDS:
            build = partial(drawn, random_socp, seed, n=n, matrix="gaussian", cones=count)
            plain, tuned = (best_scs(build(), choices) for choices in (NORMALIZE, [TUNED]))
            attempt, solve = (partial(timed, build, call) for call in (cs.attempt, cs.solve))
            times, solved = in_turns([plain, attempt, tuned, solve], 3 if n > 500 else 15)
            assert solved.all()
            rows.append([times[0], min(times[0], times[2]), times[1], times[3]])
        means, ratios = geomean(rows), [row[0] / row[2] for row in rows]
        ratio = f"{geomean(ratios):.2f} ({min(ratios):.1f} to {max(ratios):.1f})"
        cells = "".join(f"{mean:9.3f}" for mean in means)
        print(f"{f'{count} x {size}':>10}{cells}{ratio:>22}{needed:8}{means[1] / means[2]:15.2f}")


def compare(title, builds, peers, rounds, most, shift=0.0):
    """Print each solver's mean time, in which a failure costs only the time that it took."""
    calls = {"attempt": cs.attempt, "solve": cs.solve} | {peer: by(peer) for peer in peers}
    runs = np.array(
        [in_turns([partial(timed, b, call) for call in calls.values()], rounds) for b in builds]
    )
    means, solved = geomean(runs[:, 0], shift), runs[:, 1].sum(axis=0)
    print(f"\n{title}: attempt / fastest peer = {means[0] / means[2:].min():.2f}, at most {most}")
    for name, mean, count in zip(calls, means, solved, strict=True):
        print(f"{name:>16}{mean:9.3f}   {count:.0f} of {len(builds)} solved")
    return runs[:, 0]


def quadratic():
    for n, most in ((100, 2.5), (500, 1.5)):
        builds = [partial(drawn, random_qp, seed, n=n) for seed in SEEDS]
        compare(f"Dense QPs, n = {n}", builds, ["piqp"], 3, most)
    paths = sorted((DATA / "maros_meszaros").glob("*.QPS*"))
    names = ("P", "c", "A", "b", "G", "h", "lb", "ub", "offset")
    builds = [
        partial(cs.QuadraticProgram, **{name: getattr(problem, name) for name in names})
        for problem in map(cs.read, paths)
    ]
    if builds:
        compare("Maros-Meszaros, shifted by 10 ms", builds, ["piqp", "clarabel"], 3, 1.2, 10.0)


def friction():
    problems = [cs.read(path) for path in sorted((DATA / "fclib").glob("*.hdf5"))]
    builds = [partial(cs.FrictionalContact, p.W, p.q, p.mu) for p in problems if p.contacts <= 60]
    if not builds:
        return
    ours = [
        in_turns([partial(timed, b, call) for call in (cs.attempt, cs.solve)], 9)[0] for b in builds
    ]
    theirs, solved = np.array([timed(b, by("siconos_nsn_ac"), clocks.timed) for b in builds]).T
    solved = solved.astype(bool)
    print("\nFCLIB, up to 60 contacts: attempt / NSN-AC should be at most 1")
    for title, kept in (("all", np.ones(solved.size, bool)), ("solved by NSN-AC", solved)):
        (attempt, solve), peer = geomean(np.array(ours)[kept]), geomean(theirs[kept])
        print(
            f"{title:>16} ({kept.sum()} files): attempt {attempt:.3f}, solve {solve:.3f}, "
            f"NSN-AC {peer:.3f}, ratio {attempt / peer:.2f}"
        )
    count = sum(cs.solve(problem).status == "solved" for problem in problems)
    print(f"auto solves {count} of all {len(problems)} files")


if __name__ == "__main__":
    print(f"{cs.KERNELS} kernels")
    for part in (cones, quadratic, friction):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
