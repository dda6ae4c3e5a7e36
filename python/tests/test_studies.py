import pickle
from pathlib import Path
from typing import Any

import pandas as pd
import pytest
from conftest import CASES, WELFARE, assert_is_file, case_of, quietly

import crossclear

WIDER = {"name": "wider", "capacity": [{"section": "RU1-BY", "add": 10}]}


def test_a_scenario_equals_the_case_edited_by_hand(bids: pd.DataFrame) -> None:
    case = case_of(bids)
    sweep = {"section": "RU1-BY", "set": range(0, 100, 40)}
    with quietly():
        study = crossclear.study(case, scenarios=[WIDER], sweeps=sweep, by_participant=True)
    wider = case.replace(capacity=case.capacity.to_pandas().assign(capacity=90))
    welfare = study.scenarios.to_pandas().set_index("scenario").welfare
    assert (welfare["base"], welfare["wider"]) == (WELFARE, crossclear.clear(wider).welfare)
    assert study.sweeps.to_polars()["welfare"].to_list()[::2] == [0, WELFARE]
    assert "Gomel Steel" in set(study.participants.to_pandas().participant)
    assert study.case("wider").capacity == wider.capacity
    assert "wider" in repr(study)
    assert "wider" in study.report()
    assert pickle.loads(pickle.dumps(study)).tables == study.tables


def test_a_scenario_changes_bids(bids: pd.DataFrame) -> None:
    more = {"name": "more", "bids": [{"side": "buy", "volume": {"scale": 1.1}}]}
    with quietly():
        welfare = crossclear.study(case_of(bids), scenarios=more).scenarios.to_pandas().welfare[1]
    bids.loc[bids.side == "buy", "volume"] *= 1.1
    assert welfare == crossclear.clear(case_of(bids)).welfare > WELFARE


def test_a_series_its_days_and_one_of_them() -> None:
    series = crossclear.generate(bids=9, hours=2, days=3)
    given: list[Any] = [series, series.days(), series.day("2027-01-16"), {"one": series.days()[1]}]
    with quietly():
        whole, split, chosen, named = (crossclear.study(cases, scenario=WIDER) for cases in given)
    assert whole.scenarios == split.scenarios != chosen.scenarios == named.scenarios
    assert whole.cases.to_polars()["date"].to_list() == series.dates


def test_a_study_file_and_its_folder(tmp_path: Path) -> None:
    file = tmp_path / "study.toml"
    file.write_text(f"cases = ['{CASES}/worked/transit']\nbottlenecks = 10")
    with quietly():
        study = crossclear.study(file, out=tmp_path / "out", by_hour=True)
        assert (
            crossclear.study(CASES / "worked/transit", bottlenecks=10).bottlenecks
            == study.bottlenecks
        )
    assert {table.stem for table in (tmp_path / "out").glob("*.csv")} == set(study.tables)
    for name, table in study.tables.items():
        assert_is_file(table, tmp_path / "out" / f"{name}.csv")


def test_a_wrong_scenario(bids: pd.DataFrame) -> None:
    with pytest.raises(crossclear.InputError, match=r"^argument scenario\[0\]: .*RU1-BY"):
        crossclear.study(
            case_of(bids), scenarios={"name": "x", "capacity": [{"section": "RU-BY", "add": 1}]}
        )
    with pytest.raises(TypeError, match="give a Case"):
        crossclear.study(bids)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"side": "buy", "price": {"add": 1}}, "bids is not a list.*; give a list of dicts$"),
        ([{"volume": 1.1}], 'volume cannot be 1.1.* as in "volume": {"scale": 1.1}'),
    ],
)
def test_a_fault_names_its_scenario_in_pythons_terms(
    bids: pd.DataFrame, changes: object, words: str
) -> None:
    with pytest.raises(crossclear.InputError, match=rf"^argument scenario\[1\]: {words}"):
        crossclear.study(case_of(bids), scenarios=[WIDER, {"name": "x", "bids": changes}])


def test_a_folder_is_no_pattern_and_is_found_from_anywhere(
    bids: pd.DataFrame, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.chdir(tmp_path)
    case_of(bids).write("[2027] day")
    case_of(bids, date="2027-01-16").write("days/next")
    both = crossclear.study(["[2027] day", "days/*"])
    assert both.cases.to_polars()["case"].to_list() == ["[2027] day", "days/next"]
    study = crossclear.study("[2027] day")
    monkeypatch.chdir("days")
    assert crossclear.clear(study.case("base")).welfare == WELFARE


def test_a_broken_folder_may_be_skipped(bids: pd.DataFrame, tmp_path: Path) -> None:
    with pytest.warns(crossclear.ResultWarning, match="empty is broken"):
        study = crossclear.study({"sound": case_of(bids), "empty": tmp_path}, skip_broken=True)
    assert study.scenarios.to_dicts()[0]["welfare"] == WELFARE


def test_remedies_name_arguments_and_no_flags(bids: pd.DataFrame) -> None:
    with pytest.warns(crossclear.ResultWarning, match="with a longer `time_limit`$"):
        crossclear.study(case_of(bids), time_limit=0)
    with pytest.raises(crossclear.InputError, match="name it with `out`"):
        crossclear.study(case_of(bids), formats="xlsx")
