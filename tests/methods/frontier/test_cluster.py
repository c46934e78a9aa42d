import json
import subprocess
import sys
import time
from contextlib import ExitStack

from tests.support.needs import ROOT
from xlbip import Model
from xlbip._api.frontiers import frontier

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def test_a_killed_dask_worker_loses_no_point(tmp_path):
    from distributed import Client

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        process = stack.enter_context(subprocess.Popen(command, cwd=ROOT))
        stack.callback(process.kill)
        return process

    def kill_one_midway(message):
        if message == "8 points found" and workers[0].poll() is None:
            workers[0].kill()
            workers[0].wait()

    with ExitStack() as stack:
        details = tmp_path / "scheduler.json"
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", str(details))
        while not (details.exists() and details.read_text().endswith("}")):
            assert scheduler.poll() is None
            time.sleep(0.1)
        address = json.loads(details.read_text())["address"]
        options = ["--nthreads", "1", "--no-nanny", "--local-directory", str(tmp_path)]
        workers = [start("worker", address, *options) for _ in range(2)]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)

        model = Model.from_arrays([0, 0], [[1, 1]], "<=", 30, kinds="integer")
        aims = [("max", [1, 0]), ("max", [0, 1])]
        found = frontier(model, aims, scheduler=address, progress=kill_one_midway)
        assert [worker.poll() is None for worker in workers] == [False, True]
    assert [point.objectives for point in found.points] == [(30 - k, k) for k in range(31)]
    assert found.complete
    assert not found.warnings  # the other worker did the rest, not this process
