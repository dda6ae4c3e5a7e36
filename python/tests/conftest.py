import csv
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any

import pandas as pd
import pytest

import crossclear

Convert = Callable[[pd.DataFrame], Any]

CHECKOUT = Path(__file__).parents[2]
CASES = CHECKOUT / "testcases"
TERMS: dict[str, Any] = {
    "date": "2027-01-15",
    "currency": "RUB",
    "counterflow_coefficient": 1,
    "hours": 1,
    "zones": {"RU-1": "RU", "BY": "BY"},
    "sections": {"RU1-BY": ("RU-1", "BY")},
}
CAPACITY = {"from": ["RU-1", "BY"], "to": ["BY", "RU-1"], "hour": [None] * 2, "capacity": [80, 80]}
# B1 takes 60 and B2 the other 20.
WELFARE = 60 * (2000 - Decimal("1200.1")) + 20 * (1500 - Decimal("1200.1"))


@pytest.fixture
def bids() -> pd.DataFrame:
    return pd.DataFrame(
        {
            "bid": ["S1", "B1", "B2"],
            "participant": ["Volga Power", "Minsk Supply", "Gomel Steel"],
            "side": ["sell", "buy", "buy"],
            "zone": ["RU-1", "BY", "BY"],
            "submitted_at": pd.Timestamp("2027-01-14 08:00", tz="Europe/Moscow"),
            "hour": 1,
            "volume": [100.0, 60, 30],
            "min_volume": [None, 20.5, None],
            "partial": True,
            "section": "RU1-BY",
            "price": [1200.1, 2000, 1500],
        }
    )


def case_of(bids: Any, capacity: Any = CAPACITY, **terms: Any) -> crossclear.Case:
    return crossclear.Case(bids, capacity, **TERMS | terms)


@contextmanager
def quietly() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", crossclear.BaseWarning)
        yield


def command(*arguments: str | Path, cwd: Path | None = None) -> subprocess.CompletedProcess[str]:
    program = Path(sys.executable).with_name("crossclear")
    return subprocess.run([program, *arguments], capture_output=True, text=True, cwd=cwd)


def assert_is_file(table: crossclear.Table, file: Path) -> None:
    """The table has the file's rows, in the columns that the file has."""
    with open(file, encoding="utf-8", newline="") as text:
        lines = list(csv.DictReader(text))
    rows = table.to_dicts()
    assert len(rows) == len(lines), file
    for row, line in zip(rows, lines, strict=True):
        for column, cell in line.items():
            value = row[column]
            if isinstance(value, int | Decimal):
                assert value == Decimal(cell), (file, line)
            else:
                assert str(value or "") == cell, (file, line)
