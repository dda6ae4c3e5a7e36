import pickle
import re
import tomllib
from decimal import Decimal
from pathlib import Path

import pandas as pd
import pytest
from conftest import CASES, CHECKOUT, assert_is_file, command, quietly

import crossclear
from crossclear import _native, national

MARKETS = {
    "auction": national.capacity_auction,
    "month": national.capacity_month,
    "balancing": national.balancing,
    "single-buyer": national.single_buyer,
    "retail": national.retail,
}
MONTH = CASES / "national/single-buyer/base-price"


@pytest.mark.parametrize(
    "file", sorted(CASES.glob("national/*/*/*.toml")), ids=lambda f: f.parent.name
)
def test_frames_give_the_commands_tables(file: Path, tmp_path: Path) -> None:
    keys = tomllib.loads(file.read_text(), parse_float=Decimal)
    frames = {table.stem: pd.read_csv(table) for table in file.parent.glob("*.csv")}
    with quietly():
        settlement = MARKETS[file.stem](**keys, **frames)
        MARKETS[file.stem](file.parent).write(tmp_path / "out")
    assert {table.stem for table in (tmp_path / "out").glob("*.csv")} == set(settlement.tables)
    for name, table in settlement.tables.items():
        assert_is_file(table, tmp_path / "out" / f"{name}.csv")
        assert len(table.to_pandas()) == len(table)


@pytest.mark.parametrize(
    "market", ["capacity-auction", "capacity-month", "balancing", "single-buyer", "retail"]
)
def test_each_command_has_its_function_as_the_guide_describes_it(
    market: str, tmp_path: Path
) -> None:
    assert command("example", market, "--out", "case", cwd=tmp_path).returncode == 0
    assert command("national", market, "case", "--out", "out", cwd=tmp_path).returncode == 0
    function = market.replace("-", "_")
    with quietly():
        settlement = getattr(national, function)(tmp_path / "case")
    for name, table in settlement.tables.items():
        assert_is_file(table, tmp_path / "out" / f"{name}.csv")
    guide = (CHECKOUT / "docs/guides/python.md").read_text().splitlines()
    row = next(line for line in guide if line.startswith(f"| [`{function}`]"))
    taken, given = (set(re.findall(r"\w+", cell)) for cell in row.split("|")[2:4])
    assert (taken, given) == (set(_native.Market(market).tables()), set(settlement.tables))


def test_a_bill_is_explained_and_changed() -> None:
    with quietly():
        month = national.single_buyer(MONTH)
        untaxed = national.single_buyer(MONTH, vat=0, sales=pd.read_csv(MONTH / "sales.csv"))
    assert month.bills.to_polars()["amount"][0] == Decimal(8000)
    assert month.bills != untaxed.bills
    assert month.period == "2026-11"
    assert month.edition in repr(month)
    assert pickle.loads(pickle.dumps(month)).totals == month.totals != {}
    explanation = month.explain("MILL")
    assert (
        explanation.text in command("national", "single-buyer", MONTH, "--explain", "MILL").stdout
    )
    assert explanation.data["steps"][-1]["value"] == "41168.4"
    with pytest.raises(crossclear.InputError, match="NOBODY"):
        month.explain("NOBODY")
    with pytest.raises(AttributeError):
        month.deals.to_pandas()


def test_a_fault_names_the_frames_row() -> None:
    sales = pd.read_csv(MONTH / "sales.csv")
    sales.loc[1, "volume"] = float("nan")
    with pytest.raises(crossclear.InputError, match=r"^sales, row 1, column volume") as caught:
        national.single_buyer(MONTH, sales=sales)
    assert (caught.value.table, caught.value.row, caught.value.column) == ("sales", 1, "volume")
    with pytest.raises(crossclear.InputError, match="sales"):
        national.single_buyer(MONTH, sale=sales)
