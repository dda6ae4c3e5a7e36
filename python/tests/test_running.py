"""Threads, processes, notebooks and the manual."""

import os
import re
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import nbclient
import nbformat
import pytest
from conftest import CHECKOUT, command, quietly
from distributed import Client, LocalCluster

import crossclear


def run(script: str) -> str:
    ran = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=120
    )
    assert ran.returncode == 0, ran.stderr
    return ran.stdout


@pytest.mark.parametrize("solver", ["native", "microlp"])
def test_another_thread_runs_meanwhile_and_ctrl_c_stops_the_search(solver: str) -> None:
    script = f"""
import os, signal, threading, crossclear
signal.signal(signal.SIGINT, signal.default_int_handler)
case = crossclear.generate("all-blocks-free-prices", bids=1000, hours=4)
case.dates
threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    crossclear.clear(case, solver="{solver}", time_limit=10_000)
except KeyboardInterrupt:
    print("stopped", crossclear.clear(crossclear.generate(bids=9, hours=1)).is_optimal)
"""
    assert run(script) == "stopped True\n"


def test_a_forked_process_can_clear() -> None:
    script = """
import multiprocessing, crossclear
case = crossclear.generate(bids=9, hours=2)
deals = crossclear.clear(case).deals
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.apply(crossclear.clear, [case]).deals == deals)
"""
    assert run(script) == "True\n"


def test_a_year_on_a_dask_cluster() -> None:
    def clear(day: crossclear.Case) -> tuple[int, Decimal, crossclear.Result | None]:
        result = crossclear.clear(day, threads=1)
        return os.getpid(), result.welfare, result if day.dates[0].day == 1 else None

    year = crossclear.generate(bids=12, hours=1, date="2027-01-01", days=365, zones=2)
    loopback = {"dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(host="127.0.0.1", n_workers=2, threads_per_worker=1, **loopback) as cluster,
        Client(cluster) as client,
    ):
        workers, welfare, results = zip(*client.gather(client.map(clear, year.days())), strict=True)
    assert len(set(workers) - {os.getpid()}) == 2
    assert list(welfare) == [crossclear.clear(year.day(date)).welfare for date in year.dates]
    assert sum(welfare) > 0
    firsts = list(filter(None, results))
    assert [result.case.date.month for result in firsts] == list(range(1, 13))
    assert all(result.deals == crossclear.clear(result.case).deals for result in firsts)


def test_the_notebook_draws_its_chart(tmp_path: Path) -> None:
    notebook = nbformat.read(CHECKOUT / "python/examples/line.ipynb", 4)
    notebook.cells.append(nbformat.v4.new_code_cell("print(worth[100], worth[120])"))
    nbclient.execute(notebook, cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = [output.get("data", {}) for output in outputs]
    assert any("24 of 24 hours optimal" in data.get("text/html", "") for data in shown)
    assert any("image/png" in data for data in shown)
    # The line is full in every hour, so each further MWh gains at least 1900 - 900.
    unchanged, wider = map(float, outputs[-1].text.split())
    assert unchanged == 0
    assert 24 * 20 * (1900 - 900) <= wider <= 24 * 20 * (2600 - 900)


@pytest.mark.parametrize("page", ["README.md", "README.ru.md", "docs/guides/python.md"])
def test_the_manuals_code_runs(page: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    for example, folder in [("eaeu-day", "day"), ("single-buyer", "month")]:
        assert command("example", example, "--out", folder).returncode == 0
    blocks = re.findall(r"```python\n(.*?)```", (CHECKOUT / page).read_text(), re.DOTALL)
    assert blocks
    with quietly():
        exec("\n".join(blocks), {"__name__": "manual"})
