import ctypes
import os
import subprocess
import sys
import time

import pytest

from engine.support.batch import run_batch
from tests.engine.export.test_export import contents
from tests.samples import COMMAND, write_stations

not_under_wine = pytest.mark.skipif(
    sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version"),
    reason="Dask waits for ever for the coarse clock of Windows, which Wine does not have",
)


def test_a_killed_batch_resumes_and_loses_nothing(flingstep, tmp_path):
    records, out = write_stations(tmp_path / "in", 8), tmp_path / "out"
    running = subprocess.Popen(
        [*COMMAND, "process", records, "--out", out, "--jobs", "1"], stdout=subprocess.DEVNULL
    )
    while len(list(out.glob("*/*.json"))) < 2 and running.poll() is None:
        time.sleep(0.005)
    running.kill()
    running.wait()
    finished = {path: path.stat().st_mtime_ns for path in out.glob("*/*.json")}
    assert 2 <= len(finished) < 8
    assert flingstep("process", records, "--out", out, "--jobs", "2") == (
        0,
        flingstep("process", records, "--out", out)[1],
    )
    flingstep("process", records, "--out", tmp_path / "whole")
    assert contents(out) == contents(tmp_path / "whole")
    assert all(path.stat().st_mtime_ns == when for path, when in finished.items())


def test_a_worker_that_dies_fails_only_its_own_item():
    answers = dict(
        run_batch(eval, ["1", "__import__('os')._exit(1)", "3", "4"], lambda _, cause: cause, jobs=2)
    )
    assert (answers[0], answers[2], answers[3]) == (1, 3, 4)
    assert "stopped abruptly" in answers[1]


@not_under_wine
def test_a_dask_cluster_gives_the_same_numbers(flingstep, quake, tmp_path):
    from distributed import LocalCluster

    local = flingstep("process", quake, "--out", tmp_path / "here")
    settings = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": os.fspath(tmp_path)}
    with LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster:
        status, found = flingstep(
            "process", quake, "--out", tmp_path / "there", "--scheduler", cluster.scheduler_address
        )
        assert cluster.scheduler.n_tasks >= 3
    assert status == 0
    for ours, theirs in zip(local[1]["records"], found["records"], strict=True):
        assert theirs["offset_cm"] == pytest.approx(ours["offset_cm"])
    assert contents(tmp_path / "here").keys() == contents(tmp_path / "there").keys()


@not_under_wine
def test_a_cluster_without_workers_says_so_and_a_lost_one_fails_only_the_rest(caplog, tmp_path):
    from distributed import LocalCluster

    settings = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": os.fspath(tmp_path)}
    answers = {}
    with LocalCluster(
        n_workers=0, threads_per_worker=1, processes=False, protocol="tcp", **settings
    ) as cluster:

        def grow(done, total):
            if "has no workers" in caplog.text:
                cluster.scale(1)

        address = cluster.scheduler_address
        for index, answer in run_batch(
            abs, range(-9, 0), lambda _, why: why, scheduler=address, progress=grow
        ):
            answers[index] = answer
            cluster.close()
    assert len(answers) == 9 and {9, 8} & set(answers.values())
    assert "was lost" in answers[8]
