"""A peer's own BLAS is recorded, and a slow one is warned of."""

import json

import pytest

from conebench.running import provenance
from conesolve.peers.blas import REFERENCE, Blas


@pytest.mark.parametrize(
    ("theirs", "ours", "words"),
    [
        (Blas("OpenBLAS 0.3.15", "Prescott"), "SkylakeX", "falls back to the kernel Prescott"),
        (Blas("OpenBLAS 0.3.15", "Zen"), "Cooperlake", "falls back to the kernel Zen"),
        (Blas("OpenBLAS 0.3.15", "Zen"), "Haswell", ""),
        (Blas("OpenBLAS 0.3.15", "Nehalem"), "Nehalem", ""),
        (Blas("MKL"), "Haswell", ""),
    ],
)
def test_a_kernel_is_a_fallback_if_numpys_is_wider(theirs, ours, words, monkeypatch):
    monkeypatch.setattr(provenance, "_blas", lambda: [{"architecture": ours}])
    warning = provenance.blas_warning("scs", *theirs)
    assert (words in warning, bool(warning)) == (True, bool(words))


def test_the_run_and_its_page_warn_of_the_reference_blas(lab, monkeypatch):
    monkeypatch.setattr(provenance, "blas_of_peer", {"clarabel": Blas(REFERENCE)}.get)
    assert lab.run("instance.generator=lab.program", "~grid.n", "solvers=[auto,clarabel]") == 0
    facts = json.loads((lab.out / "lab" / "provenance.json").read_text())
    assert facts["peer_blas"] == {"clarabel": "reference BLAS"}
    for text in (lab.stderr, (lab.out / "index.html").read_text()):
        assert "clarabel runs on the reference BLAS" in text
