"""The same answers on one core, on several, and on a real Dask cluster on loopback."""

import os
import pickle
import signal
import socket
import subprocess
import sys
import time

import psutil
import pytest

from metacentre import hydro
from metacentre.geometry import MetacentreError
from metacentre.hydro.parallel import batch, cluster, helpers, parcels, sharing

from support.optional import require
from support.ships import WING_SHIP


@pytest.fixture
def eager(monkeypatch):
    monkeypatch.setattr(sharing, "_TRIAL", 0)
    monkeypatch.setattr(sharing, "_WORTH_HELP", 0)


@pytest.fixture(scope="module")
def local_cluster():
    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "worker_dashboard_address": "127.0.0.1:0",
    }
    with require("distributed").LocalCluster(
        n_workers=2, threads_per_worker=1, **loopback
    ) as running:
        yield running


def until_a_helper_has_run(flag, then):
    """This process dawdles, so that a helper surely takes part."""
    parent = os.getpid()

    def function(item):
        if os.getpid() != parent:
            flag.touch()
            then()
        elif not flag.exists():
            time.sleep(0.2)
        return item**2, os.getpid() != parent

    return function


@pytest.mark.parametrize("dies", [False, True])
def test_helpers_share_the_work_and_may_die(eager, tmp_path, dies):
    function = until_a_helper_has_run(tmp_path / "ran", lambda: dies and os._exit(1))
    squares, _ = zip(*batch.mapped(function, range(400), cores=2), strict=True)
    assert list(squares) == [item**2 for item in range(400)]
    assert (tmp_path / "ran").exists()


@pytest.mark.slow
def test_a_calculation_starts_its_helper_once_and_ends_it(eager, tmp_path):
    def helpers_in_a_job(name):
        marked = until_a_helper_has_run(tmp_path / name, lambda: None)
        answers = batch.mapped(lambda item: (marked(item), os.getpid()), range(400), cores=2)
        return {process for _, process in answers} - {os.getpid()}

    with helpers.keeping_helpers():
        (first,), (second,) = helpers_in_a_job("first"), helpers_in_a_job("second")
    assert first == second
    assert not psutil.pid_exists(first)


def test_a_helper_joins_in_during_a_long_first_item(eager, tmp_path):
    def function(item):
        deadline = time.monotonic() + 60
        (tmp_path / item).touch()
        while not (tmp_path / "last").exists() and time.monotonic() < deadline:
            time.sleep(0.02)
        return os.getpid()

    assert len(set(batch.mapped(function, ["first", "last"], cores=2))) == 2


def test_a_helper_that_starts_while_cases_are_prepared_takes_part(monkeypatch, tmp_path):
    monkeypatch.setattr(batch, "_LONG_PREPARATION", 0)
    monkeypatch.setattr(sharing, "_WORTH_HELP", 1e9)
    function = until_a_helper_has_run(tmp_path / "ran", lambda: None)
    with helpers.keeping_helpers() as team:
        batch.expect_cases(2, abs)
        while not team.helpers[0].is_started:
            time.sleep(0.01)
        squares, _ = zip(*batch.mapped(function, range(400), cores=2), strict=True)
    assert list(squares) == [item**2 for item in range(400)]
    assert (tmp_path / "ran").exists()


def test_an_error_in_a_helper_is_raised_here(eager, tmp_path):
    parent = os.getpid()

    def function(item):
        if os.getpid() != parent:
            (tmp_path / str(item)).touch()
        elif not any(tmp_path.iterdir()):
            time.sleep(0.2)
        if (tmp_path / str(item)).exists():
            raise MetacentreError("This case is wrong.")

    with pytest.raises(MetacentreError, match="This case is wrong"):
        batch.mapped(function, range(400), cores=2)


def test_a_job_within_a_job_keeps_its_own_function(eager):
    def row(factor):
        return batch.mapped(lambda item: factor * item, range(3), cores=2)

    assert batch.mapped(row, range(3), cores=2) == [[0, 0, 0], [0, 1, 2], [0, 2, 4]]


def test_a_solid_arrives_once_for_all_jobs_and_is_never_taken_for_another(box):
    hull, other = box().hull, next(iter(box(base=WING_SHIP).compartments.values())).solid
    first = pickle.loads(parcels.parcel_of(hull))
    second, third = pickle.loads(parcels.parcel_of((other, hull)))
    assert third is first
    assert (first.volume, second.volume) == (hull.volume, other.volume)


def test_a_limit_on_the_cores_is_respected(monkeypatch):
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")  # it stands beside a container's quota there
    assert batch.core_count() == 1


def test_two_cores_give_the_same_index(eager, box):
    ship = box(base=WING_SHIP.replace('"cargo"', '"passenger"\npersons = 100'))
    assert hydro.subdivision(ship, cores=2) == hydro.subdivision(ship, cores=1)


@pytest.mark.slow
def test_a_cluster_gives_the_same_index_although_a_worker_dies(local_cluster, box):
    ship, killed = box(base=WING_SHIP), []

    def progress(done, total):
        if not killed:
            killed.append(next(iter(local_cluster.workers.values())).pid)
            assert killed[0] not in (None, 0, os.getpid())
            os.kill(killed[0], getattr(signal, "SIGKILL", signal.SIGTERM))

    there = hydro.subdivision(ship, scheduler=local_cluster.scheduler_address, progress=progress)
    assert killed
    assert there == hydro.subdivision(ship, cores=1)


@pytest.mark.slow
def test_the_survey_and_limiting_kg_take_the_same_path(local_cluster, box):
    ship, address = box(base=WING_SHIP), local_cluster.scheduler_address
    loading = hydro.subdivision(ship, cores=1).opened(1)[1]
    assert hydro.survey(ship, loading, adjacent=1, scheduler=address) == hydro.survey(
        ship, loading, adjacent=1, cores=1
    )
    assert hydro.limiting_kg(ship, [5, 6], scheduler=address) == hydro.limiting_kg(
        ship, [5, 6], cores=1
    )


@pytest.mark.parametrize("is_another_server", [False, True])
def test_a_scheduler_that_does_not_answer_is_named(monkeypatch, is_another_server):
    require("distributed")
    monkeypatch.setattr(cluster, "PATIENCE", 0.5)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        if is_another_server:
            unused.listen()
        with pytest.raises(MetacentreError, match="No Dask scheduler answers"):
            batch.mapped(abs, [1], scheduler=f"tcp://127.0.0.1:{unused.getsockname()[1]}")


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C is sent another way there")
@pytest.mark.slow
def test_ctrl_c_ends_the_run_and_its_helpers():
    script = (
        "import os, signal, time\nfrom metacentre.hydro.parallel.batch import mapped\n"
        # A shell starts its background jobs deaf to Ctrl-C.
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "parent = os.getpid()\n"
        "def slow(item):\n    if os.getpid() != parent: print(os.getpid(), flush=True)\n    "
        "time.sleep(0.2)\n"
        "mapped(slow, range(10000), cores=2)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, text=True) as run:
        helper = int(run.stderr.readline())
        run.send_signal(signal.SIGINT)
        assert run.wait(60) != 0
    with pytest.raises(ProcessLookupError):
        os.kill(helper, 0)
