"""Seeded, illustrative cases."""

import datetime

from . import _native, _toml
from ._case import MARKET, Case, Day, checked_day
from ._errors import choice
from ._options import check_number
from ._sources import Sources

_MOST_DAYS = 4000


def generate(
    family: str = "ordinary",
    *,
    bids: int = 300,
    seed: int = 1,
    hours: int = 24,
    date: Day = "2027-01-15",
    days: int | None = None,
    zones: int | None = None,
    volume_step: float = 0.001,
) -> Case:
    """The case of `crossclear generate`, with `bids` in each hour. With `days`, it is a series."""
    for name, value, least in [("bids", bids, 0), ("seed", seed, 0), ("hours", hours, 1)]:
        check_number(name, value, least)
    check_number("zones", 1 if zones is None else zones, 1)
    check_number("days", 1 if days is None else days, 1, most=_MOST_DAYS)
    is_whole = choice("volume_step", str(volume_step).removesuffix(".0"), ["0.001", "1"]) == "1"

    def files(day: datetime.date) -> dict[str, bytes]:
        with Sources().blamed():
            return dict(_native.generate(str(family), seed, bids, hours, zones, is_whole, str(day)))

    first = datetime.date.fromisoformat(checked_day(date))
    if days is None:
        return Case._of(Sources(files(first)))
    tables: dict[str, list[bytes]] = {}
    for day in (first + datetime.timedelta(later) for later in range(days)):
        own = files(day)
        market = own.pop(MARKET)
        for name, content in own.items():
            header, *rows = content.splitlines(keepends=True)
            pieces = tables.setdefault(name, [b"date," + header])
            pieces.append(f"{day},".encode().join([b"", *rows]))
    note = b"".join(line for line in market.splitlines(keepends=True) if line.startswith(b"#"))
    series = {name: b"".join(pieces) for name, pieces in tables.items()}
    return Case._of(
        Sources(series | {MARKET: note + _toml.dump(_toml.load(market, MARKET) | {"date": None})})
    )
