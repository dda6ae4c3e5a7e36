"""A day's whole course: reading, clearing, writing, checking and explaining."""

import datetime
import pickle
import shutil
from decimal import Decimal
from pathlib import Path
from typing import Any

import pandas as pd
import pytest
from conftest import CASES, WELFARE, assert_is_file, case_of, command, quietly

import crossclear

DAY = CASES / "eaeu-day"


def files_in(folder: Path) -> dict[str, bytes]:
    return {file.name: file.read_bytes() for file in folder.glob("*.csv")}


@pytest.mark.parametrize(
    "folder", [DAY, *sorted(CASES.glob("worked/*"))], ids=lambda path: path.name
)
def test_frames_give_the_tables_of_the_command(folder: Path, tmp_path: Path) -> None:
    assert command("clear", folder, "--out", tmp_path / "out").returncode == 0
    frames = {file.stem: pd.read_csv(file, keep_default_na=False) for file in folder.glob("*.csv")}
    with quietly():
        result = crossclear.clear(crossclear.Case(**frames, **crossclear.read_case(folder).terms))
    assert {f"{name}.csv" for name in result.tables} == set(files_in(tmp_path / "out"))
    for name, table in result.tables.items():
        assert_is_file(table, tmp_path / "out" / f"{name}.csv")


@pytest.mark.parametrize("folder", sorted(CASES.glob("as-saved/*")), ids=lambda path: path.name)
def test_a_table_is_replaced_however_it_was_saved(folder: Path) -> None:
    with quietly():
        case = crossclear.read_case(folder)
        before = crossclear.clear(case)
    capacity = case.capacity.to_pandas()
    with quietly():
        closed = case.replace(capacity=capacity.assign(capacity=0))
        opened = closed.replace(capacity=capacity, tariffs=case.tariffs)
        assert crossclear.clear(closed).volume == 0 < before.volume
        assert crossclear.clear(opened).tables == before.tables


def test_a_folder_of_bids_and_a_topology_outside_are_replaced_and_written(tmp_path: Path) -> None:
    folder = shutil.copytree(CASES / "worked/transit", tmp_path / "day")
    terms, _, grid = (folder / "market.toml").read_text().partition("[[zone]]")
    (folder / "market.toml").write_text(terms + 'topology = "../grid.toml"\n')
    (tmp_path / "grid.toml").write_text("[[zone]]" + grid)
    (folder / "bids").mkdir()
    (folder / "bids.csv").rename(folder / "bids/all.csv")
    case = crossclear.read_case(folder)
    assert crossclear.clear(case.replace(bids=case.bids.to_pandas()[:1])).volume == 0
    case.write(tmp_path / "elsewhere/copy")
    assert [path.name for path in (tmp_path / "elsewhere").iterdir()] == ["copy"]
    assert crossclear.clear(tmp_path / "elsewhere/copy").deals == crossclear.clear(case).deals
    with pytest.raises(crossclear.InputError, match="not empty"):
        case.write(folder)


def test_the_command_verifies_what_python_wrote(bids: pd.DataFrame, tmp_path: Path) -> None:
    case = case_of(bids)
    result = crossclear.clear(case, prove=True, cross_check=True)
    assert (result.welfare, result.is_optimal, result.gap) == (WELFARE, True, Decimal(0))
    case.write(tmp_path / "day")
    result.write(tmp_path / "out", report=True, formats="xlsx")
    assert {"report.html", "result.xlsx"} < {path.name for path in (tmp_path / "out").iterdir()}
    assert command("verify", "day", "out", "--require-proof", cwd=tmp_path).returncode == 0
    assert crossclear.read_result(tmp_path / "day", tmp_path / "out").tables == result.tables
    with pytest.raises(crossclear.InputError):
        result.write(tmp_path / "day")


def test_verify_finds_a_changed_result(bids: pd.DataFrame, tmp_path: Path) -> None:
    case = case_of(bids)
    assert crossclear.verify(case, crossclear.clear(case, prove=True)).is_proven
    result = crossclear.clear(case)
    assert crossclear.verify(case, result).unproven_hours == [1]
    assert not crossclear.verify(case.replace(price_cap=1900), result)
    result.write(tmp_path / "out")
    flows = tmp_path / "out/flows.csv"
    flows.write_text(flows.read_text().replace(",80,", ",81,"))
    verdict = crossclear.verify(case, tmp_path / "out")
    assert {"flows", "manifest"} == {finding.rule for finding in verdict.findings}
    with pytest.raises(crossclear.InputError, match="not a valid result"):
        crossclear.read_result(case, tmp_path / "out")


def test_explain(bids: pd.DataFrame) -> None:
    result = crossclear.clear(case_of(bids))
    explanation = crossclear.explain(result, "B2", 1)
    assert explanation.data["hours"][0]["accepted"] == "20"
    assert "Gomel Steel" in repr(explanation)
    assert explanation.data["hours"][0]["threshold"]
    own = crossclear.explain(result, "B2", participant="Gomel Steel", lang="ru")
    assert "Заявка" in own.text
    assert not own.data["hours"][0].get("threshold")
    with pytest.raises(crossclear.InputError, match="no bid B1"):
        crossclear.explain(result, "B1", participant="Gomel Steel")


def test_settle(bids: pd.DataFrame, tmp_path: Path) -> None:
    case = case_of(bids)
    best = crossclear.clear(case)
    volumes = best.allocations.to_pandas(floats=True).set_index("bid")
    assert crossclear.settle(case, volumes).deals == best.deals
    best.write(tmp_path / "out")
    assert crossclear.settle(case, tmp_path / "out").deals == best.deals
    volumes.loc[["S1", "B2"], "volume"] -= 20
    worse = crossclear.settle(case, volumes)
    assert (worse.welfare, worse.is_optimal) == (60 * Decimal("799.9"), False)
    assert crossclear.verify(case, worse)
    volumes.loc["B1", "volume"] = 61
    with pytest.raises(crossclear.ConstraintError, match=r"^allocations, row \d \(index 'B1'\)"):
        crossclear.settle(case, volumes)


def test_a_result_shows_itself(bids: pd.DataFrame, tmp_path: Path) -> None:
    result = crossclear.clear(case_of(bids, currency="<i>"))
    assert "53,992 <i>" in repr(result)
    assert "53,992 &lt;i&gt;" in result._repr_html_()
    assert "RU-1&gt;BY" in result._repr_html_()
    assert "&lt;i&gt;" in result.case._repr_html_()
    assert result.report(tmp_path / "report.html") == (tmp_path / "report.html").read_text()
    assert result.report(public=True) != result.report()


def test_hours_that_run_out_of_time_are_a_warning(bids: pd.DataFrame) -> None:
    with pytest.warns(crossclear.ResultWarning, match="only feasible"):
        result = crossclear.clear(case_of(bids), time_limit=0)
    assert (result.is_optimal, result.feasible_hours) == (False, [1])
    assert result.welfare + result.gap >= WELFARE


def test_cases_and_results_pickle(bids: pd.DataFrame, tmp_path: Path) -> None:
    result = crossclear.clear(case_of(bids), prove=True)
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(result))))
    assert (copy.welfare, copy.tables) == (WELFARE, result.tables)
    assert copy.case.bids == result.case.bids
    assert crossclear.explain(copy, "B1") == crossclear.explain(result, "B1")
    copy.write(tmp_path / "out")
    assert crossclear.verify(copy.case, tmp_path / "out").is_proven


def test_a_series(bids: pd.DataFrame, tmp_path: Path) -> None:
    days = [datetime.date(2027, 1, 15), datetime.date(2027, 1, 16)]
    both = pd.concat([bids.assign(date=days[0]), bids[:2].assign(date=days[1])])
    series = case_of(both, date=None)
    assert (series.date, series.dates) == (None, days)
    assert series.replace(bids=series.bids.to_pandas()).bids == series.bids
    with pytest.raises(crossclear.InputError, match="is a series"):
        crossclear.clear(series)
    with pytest.raises(crossclear.InputError, match="no day 2027-01-17"):
        series.day("2027-01-17")
    welfare = [WELFARE, 60 * Decimal("799.9")]
    assert [crossclear.clear(day).welfare for day in series.days()] == welfare
    second = pickle.loads(pickle.dumps(series.day(pd.Timestamp(days[1]))))
    assert crossclear.clear(second.replace(bids=bids)).welfare == WELFARE
    crossclear.clear(second).write(tmp_path / "out")
    assert crossclear.read_result(series, tmp_path / "out").welfare == welfare[1]


def test_generate_is_the_commands(tmp_path: Path) -> None:
    flags = ["--family", "mesh", "--bids", "9", "--seed", "7", "--hours", "2", "--zones", "4"]
    assert (
        command("generate", "--out", tmp_path / "a", *flags, "--date", "2027-01-16").returncode == 0
    )
    options: dict[str, Any] = {"bids": 9, "seed": 7, "hours": 2, "zones": 4}
    day = crossclear.generate("mesh", date="2027-01-16", **options)
    day.write(tmp_path / "b")
    assert files_in(tmp_path / "a") == files_in(tmp_path / "b")
    assert crossclear.generate("mesh", days=2, **options).days()[1].bids == day.bids


@pytest.mark.parametrize(
    "wrong",
    [
        {"family": "easy"},
        {"family": None},
        {"hours": 26},
        {"zones": 1},
        {"bids": -1},
        {"bids": 10**15},
        {"volume_step": "x"},
    ],
)
def test_what_cannot_be_generated(wrong: dict[str, Any]) -> None:
    with pytest.raises(crossclear.InputError):
        crossclear.generate(**wrong)


def test_the_command_has_its_statuses(tmp_path: Path) -> None:
    assert command("--version").stdout == f"crossclear {crossclear.__version__}\n"
    assert command("clear", "--no-such-flag").returncode == 2
    assert command("check", tmp_path).returncode == 2
