"""Python agents and problems on a worker, over a real broker."""

import json
import os
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from test_extending import hard

import ateam


@pytest.fixture
def nats(tmp_path):
    command = ["nats-server", "-a", "127.0.0.1", "-p", "-1", "--ports_file_dir", tmp_path]
    environment = {"PATH": os.environ["PATH"] + ":/usr/sbin"}
    with subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL) as broker:
        try:
            while not (said := "".join(file.read_text() for file in tmp_path.glob("*.ports"))):
                assert broker.poll() is None
                time.sleep(0.01)
            yield json.loads(said)["nats"][0]
        finally:
            broker.terminate()


def test_a_workers_agent_improves_the_hosts_answer(nats):
    def countdown():
        return ateam.Custom(lambda numbers: numbers[0], bound=0)

    def begin(model, cx):
        cx.write([9])
        return "done"

    def finish(model, cx):
        if cx.best() is None:
            return "sleep"
        cx.write([0])
        return "done"

    with ThreadPoolExecutor(1) as thread:
        worker = thread.submit(ateam.work, nats, run="ours", problem=countdown(), agents=[finish], quiet=True)
        # The host's own `finish` does nothing, so the optimum can only be the worker's.
        agents = {"begin": begin, "finish": lambda model, cx: "done"}
        result = ateam.solve(countdown(), agents=agents, nats=ateam.Broker(nats), run="ours", time=120)
        assert worker.result()
    chain = result.found_by["solution"]
    assert result.status == "optimal" and [(link["agent"], link["value"]) for link in chain] == [
        ("begin", 9),
        ("finish", 0),
    ]
    assert chain[0]["seconds"] < chain[1]["seconds"]


def test_a_worker_refuses_a_run_of_another_problem(nats):
    with ateam.start(hard(1), team="primal", nats=nats, time=120), pytest.raises(ateam.InputError, match="another"):
        ateam.work(nats, problem=hard(2), quiet=True)
    assert "secret" not in repr(ateam.Broker("nats://secret@broker"))
