import json

import pytest
import yaml

from conebench.reporting.results import load


@pytest.fixture
def planted(tmp_path):
    """Return a function that stores made-up trials as a study, and reads them back.

    A trial is a dict of its solver, seed, grid values and whatever else differs from a plain solve.
    """

    def plant(trials, grid=(), folder="run", provenance=None, settings=None, **config):
        target = tmp_path / folder / "toy"
        target.mkdir(parents=True, exist_ok=True)
        records = []
        for key, trial in enumerate(trials):
            status = "solved" if trial.get("verified", True) else "numerical_error"
            plain = {"format": 1, "key": str(key), "seed": 0, "status": status, "claimed": status}
            plain |= {"verified": True, "cpu_s": 1.0, "iterations": 10, "residual": 1e-9}
            plain |= {"tol": 1e-8, "machine": "here", "calibration_s": 1e-4}
            params = {name: trial[name] for name in grid if name in trial}
            records.append(plain | trial | {"params": params})
        plan = {"format": 1, "study": "toy", "grid": list(grid), "skipped": {}}
        plan["settings"] = settings or {}
        files = {
            "trials.jsonl": "".join(json.dumps(record) + "\n" for record in records),
            "plan.json": json.dumps(plan | {"keys": [record["key"] for record in records]}),
            "config.yaml": yaml.safe_dump(
                {"instance": {"generator": "toy"}, "figures": []} | config
            ),
            "provenance.json": json.dumps(provenance or {}),
        }
        for name, text in files.items():
            (target / name).write_text(text, encoding="utf-8")
        return load(target)

    return plant
