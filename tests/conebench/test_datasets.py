"""Public sets, fetched from a folder or from a server on this machine."""

import shutil
import subprocess
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from math import isfinite
from pathlib import Path

import pytest

from conebench import load_trials
from conebench.datasets import sources
from conebench.datasets.catalog import DATASETS, Dataset, SetFile
from conebench.instances.optima import Optima

NAMES = ["a.lp", "b.lp", "c.lp"]


class Handler(SimpleHTTPRequestHandler):
    """Serves the mirror, but for the faults that the server holds for a file's next requests."""

    def do_GET(self):
        name = self.path.rpartition("/")[2]
        self.server.asked.append(name)
        fault = (self.server.faults.get(name) or [None]).pop(0)
        if fault == "cut":
            self.send_response(200)
            self.send_header("Content-Length", "1000")
            self.end_headers()
            self.wfile.write(b"Minimize")
        elif fault:
            self.send_error(fault)
        else:
            super().do_GET()

    def log_message(self, *_):
        pass


@pytest.fixture
def toy(lab, monkeypatch):
    """A set of three LPs with the optima 1, 2 and 3, of which the last counts as large."""
    lab.mirror, lab.cached = lab.root / "mirror", lab.root / "cache" / "toy"
    lab.source = lab.mirror / "owner" / "repo" / "abc" / "data" / "part"
    lab.source.mkdir(parents=True)
    files = []
    for optimum, name in enumerate(NAMES, 1):
        size = (lab.source / name).write_text(f"Minimize\n x\nSubject To\n x >= {optimum}\nEnd\n")
        blob = sources.blob_id(lab.source / name)
        known = None if name == "c.lp" else size
        files.append(SetFile(f"part/{name}", known, blob, f"{optimum}.25", "0.3", ""))
    made = Dataset("toy", "LPs", "Nobody", "CC0", "owner/repo", "abc", "data")
    vars(made)["files"] = files
    monkeypatch.setitem(DATASETS, "toy", made)
    monkeypatch.setenv("CONEBENCH_CACHE", str(lab.cached.parent))
    monkeypatch.setenv("CONEBENCH_MIRROR", str(lab.mirror))
    monkeypatch.setattr("pooch.core.time.sleep", lambda _: None)
    lab.held = lambda: sorted(p.name for p in lab.cached.glob("[!.]*") if p.name != "optima.csv")
    words = ["study=files", "dataset=toy", "solvers=[auto]", "figures=[]", f"out={lab.out}"]
    lab.study = partial(lab.command, "run", *words)
    return lab


@pytest.fixture
def server(toy, monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=toy.mirror)) as made:
        made.asked, made.faults = [], {}
        threading.Thread(target=made.serve_forever, args=(0.01,)).start()
        monkeypatch.setenv("CONEBENCH_MIRROR", f"http://me:secret@127.0.0.1:{made.server_port}/")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield made
        made.shutdown()


def test_a_run_fetches_its_set_and_then_needs_no_source(toy):
    assert toy.study() == 0
    trials = load_trials(toy.out)
    assert trials["file"].tolist() == NAMES
    assert trials["published"].tolist() == [1.25, 2.25, 3.25]
    assert trials["verified"].all()  # by the stated precision, not by the last digit
    shutil.rmtree(toy.mirror)
    assert toy.study("rerun=true") == 0
    assert load_trials(toy.out)["verified"].tolist() == [True] * 3


def test_a_run_fetches_only_the_files_that_it_picks(toy, server):
    assert toy.study("grid.file=[b.lp]") == 0
    assert server.asked == ["b.lp"]
    assert "no file has that name" not in toy.stdout
    assert toy.study() == 0
    assert server.asked == ["b.lp", "a.lp", "c.lp"]


def test_fetch_prints_the_folder_and_asks_once(toy, server):
    for _ in range(2):
        assert toy.command("fetch", "toy") == 0
        assert (toy.stdout, toy.stderr) == (f"{toy.cached}\n", "")
    assert server.asked == toy.held() == NAMES
    assert (toy.cached / "a.lp").stat().st_mode == (toy.source / "a.lp").stat().st_mode


@pytest.mark.parametrize(
    ("faults", "cause", "kept"),
    [
        (["cut"] * 3, "the connection broke", ["a.lp"]),
        ([503] * 3, "the server answered with status 503", ["a.lp"]),
        ([404], "it is not there", ["a.lp", "c.lp"]),
    ],
)
def test_a_failure_gets_one_line_and_the_next_call_goes_on(toy, server, faults, cause, kept):
    server.faults["b.lp"] = list(faults)
    assert toy.command("fetch", "toy") == 1
    assert toy.stderr.count("\n") == 1
    assert f"b.lp of toy from http://127.0.0.1:{server.server_port}: {cause}." in toy.stderr
    assert toy.held() == kept
    assert toy.command("fetch", "toy") == 0
    assert (toy.held(), server.asked.count("a.lp")) == (NAMES, 1)


def test_a_passing_fault_is_tried_again(toy, server):
    server.faults["b.lp"] = ["cut", 500]
    assert toy.command("fetch", "toy") == 0


@pytest.mark.parametrize("name", ["b.lp", "c.lp"])
def test_a_damaged_download_is_not_kept(toy, name):
    (toy.source / name).write_text("<html>Sign in</html>")
    assert toy.study() == 1
    assert f"{name} of toy from {toy.mirror}: its checksum is wrong" in toy.stderr
    assert toy.held() == [other for other in NAMES if other != name]


@pytest.mark.parametrize("name", ["b.lp", "c.lp"])
def test_damage_in_the_cache_is_mended(toy, monkeypatch, name):
    monkeypatch.setenv("CONEBENCH_MIRROR", toy.mirror.as_uri())
    toy.command("fetch", "toy")
    (toy.cached / name).write_text("Minimize\n x\nEnd\n")
    (toy.cached / "tmp12345678").write_text("what a killed download left")
    assert toy.study() == 0
    assert load_trials(toy.out)["objective"].tolist() == pytest.approx([1, 2, 3])
    assert toy.held() == NAMES


def test_a_mirror_may_lack_the_large_files(toy, server):
    (toy.source / "c.lp").unlink()
    assert toy.command("fetch", "toy") == 0
    assert "lacks these large files of toy, which are left out: c.lp" in toy.stderr
    assert toy.study() == 0
    assert server.asked == NAMES
    assert "c.lp: 4 MiB or more, and not in the cache" in (toy.out / "index.html").read_text()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["dataset=sdplb"], "did you mean 'sdplib'"),
        (["data_dir=."], "dataset and data_dir"),
        (["grid.file=[aa.lp]"], "did you mean 'a.lp'"),
    ],
)
def test_bad_usage_fetches_nothing(toy, words, message):
    assert toy.study(*words) == 2
    assert message in toy.stderr
    assert not toy.cached.exists()


def test_the_list_gives_size_credit_and_licence(lab):
    lab.command("list")
    line = next(line for line in lab.stdout.splitlines() if " sdplib " in line)
    assert all(fact in line for fact in ("92 files", " MB", "Borchers", "GPL-3.0"))
    assert lab.command("list", "sdplib") == 0
    assert "5.66517e-01 +- 1e-06" in lab.stdout


@pytest.mark.skipif(not shutil.which("git"), reason="git is absent")
def test_the_checksum_is_that_of_git():
    own = subprocess.check_output(["git", "hash-object", "--no-filters", __file__], text=True)
    assert sources.blob_id(Path(__file__)) == own.strip()


@pytest.mark.parametrize("name", DATASETS)
def test_each_file_has_a_name_of_its_own_and_each_optimum_a_precision(name):
    files = DATASETS[name].files
    assert len({file.name.lower() for file in files}) == len(files)
    for file in files:
        assert bool(file.precision) == file.optimum[-1:].isdigit()


@pytest.mark.parametrize("name", ["maros_meszaros", "sdplib", "cblib", "dimacs", "mpc"])
def test_the_samples_have_the_checksums_and_optima_of_their_sets(public_data, name):
    folder = public_data(name)
    optima = Optima(folder)
    files = [file for file in DATASETS[name].files if (folder / file.name).exists()]
    assert files
    for file in files:
        assert sources.blob_id(folder / file.name) == file.blob
        if (published := optima.of(file.name)) and isfinite(published.value):
            assert float(file.optimum) == published.value
