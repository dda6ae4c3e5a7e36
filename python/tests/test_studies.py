import pickle

import pytest
from conftest import CASES, WELFARE, assert_is_file, case_of, quietly

import crossclear

WIDER = {"name": "wider", "capacity": [{"section": "RU1-BY", "add": 10}]}


def test_a_scenario_equals_the_case_edited_by_hand(bids):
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


def test_a_scenario_changes_bids(bids):
    more = {"name": "more", "bids": [{"side": "buy", "volume": {"scale": 1.1}}]}
    with quietly():
        welfare = crossclear.study(case_of(bids), scenarios=more).scenarios.to_pandas().welfare[1]
    bids.loc[bids.side == "buy", "volume"] *= 1.1
    assert welfare == crossclear.clear(case_of(bids)).welfare > WELFARE


def test_a_series_its_days_and_one_of_them():
    series = crossclear.generate(bids=9, hours=2, days=3)
    given = [series, series.days(), series.day("2027-01-16"), {"one": series.days()[1]}]
    with quietly():
        whole, split, chosen, named = (crossclear.study(cases, scenario=WIDER) for cases in given)
    assert whole.scenarios == split.scenarios != chosen.scenarios == named.scenarios
    assert whole.cases.to_polars()["date"].to_list() == series.dates


def test_a_study_file_and_its_folder(tmp_path):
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


def test_a_wrong_scenario(bids):
    with pytest.raises(crossclear.InputError, match=r"^argument scenario: .*RU1-BY"):
        crossclear.study(
            case_of(bids), scenarios={"name": "x", "capacity": [{"section": "RU-BY", "add": 1}]}
        )
    with pytest.raises(TypeError, match="give a Case"):
        crossclear.study(bids)
