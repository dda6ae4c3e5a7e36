"""Tables going in and coming out."""

import datetime
import pickle
import subprocess
import sys
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from conftest import CAPACITY, CASES, WELFARE, Convert, case_of, quietly

import crossclear


def in_decimals(bids: pd.DataFrame, kind: pa.DataType) -> pa.Table:
    table = pa.Table.from_pandas(bids)
    return table.set_column(10, "price", pa.array([Decimal("1200.1"), 2000, 1500], kind))


def wide(bids: pd.DataFrame) -> pd.DataFrame:
    head = bids.drop(columns=["hour", "volume", "price"])
    volumes, prices = head.assign(item="volume", section=None), head.assign(item="price")
    volumes[1], prices[1] = bids.volume, bids.price
    return pd.concat([volumes, prices])


FORMS: dict[str, Convert] = {
    "pandas": lambda bids: bids,
    "categoricals": lambda bids: bids.astype("category"),
    "nullable": lambda bids: bids.convert_dtypes(),
    "arrow dtypes": lambda bids: bids.convert_dtypes(dtype_backend="pyarrow"),
    "objects": lambda bids: bids.astype(object),
    "mixed objects": lambda bids: bids.assign(
        price=[Decimal("1200.10"), np.int8(20) * 100.0, "1500"]
    ),
    "sparse": lambda bids: bids.astype({"min_volume": "Sparse[float]"}),
    "float32": lambda bids: bids.astype({"price": "float32"}),
    "noise": lambda bids: bids.assign(price=bids.price + 1e-11, volume=bids.volume * 1.1 / 1.1),
    "index": lambda bids: bids.set_index(["bid", "hour"]),
    "kept index": lambda bids: bids.set_index("bid", drop=False),
    "unnamed index": lambda bids: bids.set_axis([7, 7, "x"]),
    "another zone": lambda bids: bids.assign(
        submitted_at=bids.submitted_at.dt.tz_convert("Asia/Tokyo")
    ),
    "Russian": lambda bids: bids.rename(columns={"price": "Цена, руб./МВт·ч"}),
    "kWh": lambda bids: bids.assign(volume=bids.volume * 1000).rename(
        columns={"volume": "volume (kWh)", "min_volume": "min_volume (MWh)"}
    ),
    "dated": lambda bids: bids.assign(date=pd.Timestamp("2027-01-15")),
    "dated in a zone": lambda bids: bids.assign(date=pd.Timestamp("2027-01-15", tz="Asia/Tokyo")),
    "period": lambda bids: bids.assign(date=pd.Period("2027-01-15")),
    "wide": wide,
    "polars": pl.from_pandas,
    "lazy": lambda bids: pl.from_pandas(bids).lazy(),
    "polars kinds": lambda bids: pl.from_pandas(bids).with_columns(
        pl.col("side").cast(pl.Enum(["sell", "buy"])),
        pl.col("zone").cast(pl.Categorical),
        pl.col("price").cast(pl.Decimal(10, 2)),
        pl.col("hour").cast(pl.Int128),
        date=datetime.date(2027, 1, 15),
        note=None,
    ),
    "chunks": lambda bids: pa.concat_tables(pa.table(bids).slice(row, 1) for row in range(3)),
    "decimal64": lambda bids: in_decimals(bids, pa.decimal64(9, 3)),
    "decimal256": lambda bids: in_decimals(bids, pa.decimal256(70, 40)),
    "columns": lambda bids: bids.to_dict("list"),
    "rows": lambda bids: bids.to_dict("records"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_frame_is_the_same_case(bids: pd.DataFrame, form: str) -> None:
    case = case_of(FORMS[form](bids))
    rows = sorted(case.bids.to_dicts(), key=lambda row: row["bid"])
    assert rows == sorted(case_of(bids).bids.to_dicts(), key=lambda row: row["bid"])
    assert rows[0]["submitted_at"] == datetime.datetime(2027, 1, 14, 5, tzinfo=datetime.UTC)
    assert crossclear.clear(case).welfare == WELFARE


@pytest.mark.parametrize("as_given", [lambda bids: bids, lambda bids: bids.to_dict("list")])
def test_names_stay_as_they_are(bids: pd.DataFrame, as_given: Convert) -> None:
    names = ['ТОО "Жайық", Ltd', "=1+1", "two\nlines <b>"]
    result = crossclear.clear(case_of(as_given(bids.assign(participant=names))))
    assert set(result.outcomes.to_pandas().participant) == set(names)
    assert "<b>" not in result.outcomes._repr_html_()


@pytest.mark.parametrize(
    "convert",
    [
        lambda bids: bids,
        lambda bids: bids.astype({"volume": "category"}),
        lambda bids: bids.assign(volume=list(map(Decimal, bids.volume))),
        lambda bids: bids.to_dict("list"),
        pl.from_pandas,
    ],
)
@pytest.mark.parametrize("mark", ["", "."])
def test_a_numbers_point_is_never_a_thousands_mark(
    bids: pd.DataFrame, convert: Convert, mark: str
) -> None:
    prices = [f"1{mark}200,5", f"2{mark}000,0", f"1{mark}500,0"]
    frame = bids.assign(volume=[100.125, 60.125, 30.125], min_volume=None, price=prices)
    welfare = Decimal("60.125") * Decimal("799.5") + Decimal("19.875") * Decimal("299.5")
    assert crossclear.clear(case_of(convert(frame))).welfare == welfare


def test_tables_come_out_exact_or_as_floats(bids: pd.DataFrame) -> None:
    deals = crossclear.clear(case_of(bids)).deals
    exact = [
        deals.to_pandas().price[0],
        deals.to_polars()["price"][0],
        deals.to_dicts()[0]["price"],
    ]
    exact += [pa.table(deals)["price"][0].as_py(), pl.DataFrame(deals)["price"][0]]
    assert {type(price) for price in exact} == {Decimal}
    assert len(set(exact)) == 1
    assert deals.to_pandas(floats=True).price.dtype == "float64"
    assert deals.to_polars(floats=True)["price"][0] == float(exact[0])
    frame = deals.to_pandas()
    assert frame.hour.dtype == "int64"
    assert (frame.volume * frame.price).sum() == frame.seller_receives.sum()
    assert pickle.loads(pickle.dumps(deals)).to_arrow() == deals.to_arrow()


def test_a_day_with_no_trade_has_the_same_columns(bids: pd.DataFrame) -> None:
    busy, idle = (crossclear.clear(case_of(rows)) for rows in (bids, bids[:0]))
    for name, table in idle.tables.items():
        assert table.to_arrow().schema == busy.tables[name].to_arrow().schema
    assert idle.deals.to_pandas().empty
    assert idle.prices.to_polars()["price"].null_count() == 2


@pytest.mark.parametrize("floats", [False, True])
def test_a_cases_own_tables_can_be_edited(bids: pd.DataFrame, floats: bool) -> None:
    case = case_of(bids)
    edited, capacity = case.bids.to_pandas(floats=floats), case.capacity.to_pandas(floats=floats)
    edited.loc[edited.bid == "B1", ["price", "hour", "partial"]] = [2100, 1, False]
    edited["volume"] *= 1.1
    capacity["capacity"] += 10
    result = crossclear.clear(case.replace(bids=edited, capacity=capacity))
    assert result.welfare == 66 * Decimal("899.9") + 24 * Decimal("299.9")
    assert crossclear.clear(case).welfare == WELFARE


def test_a_case_is_rebuilt_from_its_tables_and_terms() -> None:
    with quietly():
        case = crossclear.read_case(CASES / "eaeu-day")
        tables: list[Any] = [
            case.bids.to_polars(),
            case.capacity,
            case.tariffs.to_pandas(),
            case.collateral,
        ]
        again = crossclear.Case(*tables, **case.terms)
        assert crossclear.clear(again).deals == crossclear.clear(case).deals


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_each_library_works_without_the_others(bids: pd.DataFrame, library: str) -> None:
    case = case_of(bids, CAPACITY)
    script = f"""
import decimal, pickle, sys
sys.modules.update(dict.fromkeys({{"pyarrow", "pandas", "polars"}} - {{"{library}"}}))
import crossclear
case = pickle.load(sys.stdin.buffer)
case = case.replace(bids=case.bids.to_{library}(), capacity=case.capacity.to_{library}(floats=True))
welfare = crossclear.clear(case).hours.to_{library}()["welfare"][0]
print(type(welfare) is decimal.Decimal and welfare)
"""
    plain = pickle.dumps(case.replace(bids=case.bids))
    ran = subprocess.run([sys.executable, "-c", script], input=plain, capture_output=True)
    assert ran.returncode == 0, ran.stderr.decode()
    assert Decimal(ran.stdout.decode()) == WELFARE
