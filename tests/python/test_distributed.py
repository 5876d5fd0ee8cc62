import os
import signal
import threading
from fractions import Fraction

import dask
from distributed import Client, LocalCluster, WorkerPlugin

from vericone import Problem
from vericone.distributed import solve_all


def reciprocals(count):
    return {f"case/{k}": Problem.from_arrays([1], [[k]], row_lower=1) for k in range(1, count + 1)}


def assert_right(case):
    assert case.settled
    assert case.proof.lower <= Fraction(1, int(case.name[5:])) <= case.proof.upper
    assert case.certificate.exists()


def test_only_cases_with_a_sound_certificate_are_skipped(client, tmp_path):
    cases = reciprocals(5)
    first = {
        case.name: case for case in solve_all(client, cases | {"bad": tmp_path / "no"}, tmp_path)
    }
    assert "no" in first.pop("bad").error
    assert not any(case.skipped for case in first.values())
    first["case/1"].certificate.unlink()
    first["case/2"].certificate.write_bytes(first["case/3"].certificate.read_bytes())
    first["case/3"].certificate.write_bytes(first["case/3"].certificate.read_bytes()[:-20])
    second = list(solve_all(client, cases, tmp_path))
    assert {case.name for case in second if case.skipped} == {"case/4", "case/5"}
    for case in [*first.values(), *second]:
        assert_right(case)


def test_a_killed_worker_loses_no_case(client, tmp_path):
    victim = next(iter(client.run(os.getpid).values()))
    running = solve_all(client, reciprocals(60), tmp_path)
    done = [next(running)]
    os.kill(victim, signal.SIGKILL)
    done += running
    assert len({case.name for case in done}) == 60
    for case in done:
        assert_right(case)
    assert victim not in client.run(os.getpid).values()


def test_a_sound_case_survives_a_fatal_neighbour(tmp_path):
    class Fatal(WorkerPlugin):
        """The case with two variables ends its worker, and the other waits while it is there."""

        def setup(self, worker):
            import vericone.distributed as module

            real = module.solve

            def solve(problem, **options):
                pause(0.3)
                if problem.variable_count == 2:
                    os._exit(1)
                if worker.state.executing_count > 1:
                    pause(60)
                return real(problem, **options)

            module.solve = solve

    def pause(seconds):
        return threading.Event().wait(seconds)

    cases = {"fatal": Problem.from_arrays([1, 1], lower=0)} | reciprocals(1)
    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
    with (
        dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"}),
        LocalCluster(n_workers=1, threads_per_worker=2, silence_logs=50, **local) as cluster,
        Client(cluster) as client,
    ):
        client.register_plugin(Fatal())
        ended = {case.name: case for case in solve_all(client, cases, tmp_path)}
    assert "died" in ended["fatal"].error
    assert_right(ended["case/1"])
