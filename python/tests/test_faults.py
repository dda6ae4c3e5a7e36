"""Bad input gets a message that says where it is."""

import datetime
import pickle
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
import polars as pl
import pytest
from conftest import CAPACITY, CASES, WELFARE, Convert, case_of

import crossclear


def place(fault: Any) -> tuple[str | None, int | None, str | None]:
    return fault.table, fault.row, fault.column


@pytest.mark.parametrize("table", [5, "bids.csv", None, [1, 2], pd.Series([1]), pl.Series([1])])
def test_what_is_no_table(table: object) -> None:
    with pytest.raises(
        TypeError, match=r"bids: the type .* cannot be read; give a pandas"
    ) as caught:
        case_of(table)
    assert place(caught.value) == ("bids", None, None)


def test_a_foreign_type_is_named_with_its_library(bids: pd.DataFrame) -> None:
    with pytest.raises(crossclear.InputTypeError, match=r"the type numpy\.ndarray cannot"):
        case_of(bids.to_numpy())


@pytest.mark.parametrize(
    "convert", [lambda bids: bids, pl.from_pandas, lambda bids: bids.to_dict("list")]
)
@pytest.mark.parametrize("prices", [[[1], [2], [3]], [datetime.timedelta(1)] * 3, [b"1"] * 3])
def test_a_column_of_a_wrong_type(
    bids: pd.DataFrame, convert: Convert, prices: list[object]
) -> None:
    with pytest.raises(crossclear.InputTypeError, match="bids, column price: the type") as caught:
        case_of(convert(bids.assign(price=prices)))
    assert (caught.value.table, caught.value.column) == ("bids", "price")


def test_text_for_a_number_names_the_row_and_its_label(bids: pd.DataFrame) -> None:
    capacity = pd.DataFrame(CAPACITY | {"capacity": [80, "wide"]}, index=["out", "back"])
    with pytest.raises(crossclear.InputError) as caught:
        case_of(bids, capacity)
    assert str(caught.value).startswith("capacity, row 1 (index 'back'), column capacity: ")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (*place(copy), copy.label) == ("capacity", 1, "capacity", "back")


def test_a_missing_column(bids: pd.DataFrame) -> None:
    with pytest.raises(ValueError, match=r"^bids[,:].*price") as caught:
        case_of(bids.drop(columns="price"))
    assert place(caught.value) == ("bids", None, "price")


@pytest.mark.parametrize(
    "convert", [lambda bids: bids, lambda bids: pl.from_pandas(bids, nan_to_null=False)]
)
def test_a_nan_price_rejects_its_bid(bids: pd.DataFrame, convert: Convert) -> None:
    bids.loc[0, "participant"] = 'on\ntwo "lines"'
    bids.loc[2, "price"] = float("nan")
    case = case_of(convert(bids))
    words = r"bids, row 2, column price: price is missing \(NaN"
    with pytest.warns(crossclear.RejectedBidWarning, match=f"bid B2 is rejected: {words}") as heard:
        assert crossclear.clear(case).volume == 60
    assert (place(heard[0].message), heard[0].filename) == (("bids", 2, "price"), __file__)
    with pytest.warns(crossclear.RejectedBidWarning, match=f"left out.*{words}"):
        assert len(case.bids) == 2
    with pytest.raises(crossclear.InputError) as caught:
        crossclear.clear(case, strict=True)
    assert place(caught.value) == ("bids", 2, "price")


@pytest.mark.parametrize("price", [float("inf"), 1500.004, 1e300, 1 / 3])
def test_a_float_that_is_no_price_is_not_rounded(bids: pd.DataFrame, price: float) -> None:
    bids.loc[2, "price"] = price
    with pytest.raises(crossclear.InputError, match="row 2, column price"):
        crossclear.clear(case_of(bids), strict=True)


@pytest.mark.parametrize("form", ["pandas", "polars", "mixed"])
def test_a_time_with_no_zone_is_market_time(bids: pd.DataFrame, form: str) -> None:
    naive = bids.assign(submitted_at=bids.submitted_at.dt.tz_localize(None))
    mixed = bids.assign(submitted_at=[naive.submitted_at[0], *bids.submitted_at[1:]])
    frame = {"pandas": naive, "polars": pl.from_pandas(naive), "mixed": mixed}[form]
    with pytest.warns(crossclear.InputWarning, match="no time zone.*market time") as heard:
        case = case_of(frame)
    assert place(heard[0].message) == ("bids", None, "submitted_at")
    assert case.bids == case_of(bids).bids


def test_an_unread_column_is_a_warning_once(bids: pd.DataFrame) -> None:
    with pytest.warns(crossclear.InputWarning, match="^bids.*status") as heard:
        case = case_of(bids.assign(status="withdrawn"))
    assert place(heard[0].message)[0] == "bids"
    assert crossclear.clear(case.replace(price_cap=5000)).welfare == WELFARE
    case_of(bids.assign(status="withdrawn"), ignore=["status"])


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"hours": 40}, "^argument hours: .*1 to 25"),
        ({"curency": "RUB"}, "^argument curency: .*currency"),
        ({"currency": None}, "currency"),
        ({"price_cap": float("nan")}, "^argument price_cap"),
        ({"date": object()}, "^date: the type object"),
        ({"sections": {"RU1-BY": ("RU-1", "KZ")}}, r"^argument section\[0\]: .*KZ"),
        ({"zones": ["RU-1", "BY"]}, "^argument zone: .*give a list of dicts$"),
        ({"topology": "absent.toml"}, "^absent.toml cannot be opened"),
        ({"topology": __file__}, "test_faults.py cannot be read: TOML"),
        ({"topology": 5}, "^topology: the type int"),
        ({"date": None}, "date"),
    ],
)
def test_wrong_terms(bids: pd.DataFrame, terms: dict[str, Any], words: str) -> None:
    with pytest.raises(crossclear.InputError, match=words):
        case_of(bids, **terms)


@pytest.mark.parametrize(
    "options", [{"solver": "cplex"}, {"threads": 0}, {"time_limit": float("nan")}, {"threads": "2"}]
)
def test_wrong_options(bids: pd.DataFrame, options: dict[str, Any]) -> None:
    with pytest.raises(crossclear.InputError, match=f"^{next(iter(options))} cannot be"):
        crossclear.clear(case_of(bids), **options)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda result: crossclear.read_case(result.deals), "^folder: the type Table"),
        (lambda result: crossclear.verify(result.case, result.case), "^result: the type Case"),
        (lambda result: result.write("out", formats=None), "^formats cannot be None"),
        (lambda result: result.case.write(__file__), "name a new or empty folder"),
        (lambda result: result.case.day("2027-01-20"), "name its day with `date`$"),
        (lambda result: crossclear.explain(result, "B1", 2**40), "^hour cannot be"),
        (lambda result: crossclear.generate(days=10**9), "^days cannot be .*at most 4000"),
        (lambda result: crossclear.national.retail("absent"), "^absent cannot be opened"),
        (lambda result: crossclear.national.retail(result.deals), "^folder: the type Table"),
    ],
)
def test_wrong_calls(bids: pd.DataFrame, call: Callable[[Any], object], words: str) -> None:
    result = crossclear.clear(case_of(bids))
    with pytest.raises(crossclear.InputError, match=words):
        call(result)


def test_a_file_keeps_its_name_and_line(tmp_path: Path) -> None:
    folder = shutil.copytree(CASES / "worked/transit", tmp_path / "day")
    (folder / "capacity.csv").write_text("from,to,hour,capacity\nKZ-S,KG,,x\n")
    with pytest.raises(crossclear.InputError, match=r"^capacity\.csv, line 2") as caught:
        crossclear.read_case(folder)
    assert (*place(caught.value), caught.value.fault.file) == (
        "capacity",
        2,
        "capacity",
        "capacity.csv",
    )
    with pytest.raises(crossclear.InputError, match="cannot be opened") as caught:
        crossclear.read_case(tmp_path / "absent")
    assert caught.value.table is None


def test_messages_in_russian(bids: pd.DataFrame) -> None:
    crossclear.set_language("ru")
    try:
        with pytest.raises(crossclear.InputError, match=r"^capacity, строка 1, столбец") as caught:
            case_of(bids, CAPACITY | {"capacity": [80, -1]})
    finally:
        crossclear.set_language("en")
    assert place(caught.value) == ("capacity", 1, "capacity")
