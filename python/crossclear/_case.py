"""A trading day, or a series of days."""

import dataclasses
import datetime
import os
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

from . import _native, _toml
from ._errors import RejectedBidWarning, readable, refusal, say, warn, wrong_type
from ._frames import Frame, refuse_unknown_tables
from ._options import StrPath, as_path
from ._sources import Sources
from ._table import Table, as_html, as_text

Day: TypeAlias = datetime.date | str

MARKET = "market.toml"
TABLES = ("bids", "capacity", "tariffs", "collateral")


class Case:
    """Bids, capacities, tariffs and collateral, and the terms of the market. It never changes.

    The tables have the columns of a case's files, and the other arguments are the keys of
    `market.toml`, of which `currency` and `counterflow_coefficient` are required. `zones` may be a
    dict from each zone to its state, and `sections` one from each section to its two zones.
    With no `date`, the case is a series, whose tables have a column `date`.
    """

    def __init__(
        self,
        bids: Frame,
        capacity: Frame,
        tariffs: Frame | None = None,
        collateral: Frame | None = None,
        **terms: Any,
    ) -> None:
        sources = Sources().with_settings(MARKET, _with_terms({}, terms))
        for table, frame in zip(TABLES, (bids, capacity, tariffs, collateral), strict=True):
            if frame is not None or table in TABLES[:2]:
                sources = sources.with_frame(table, frame)
        self._sources = sources
        self._chosen: str | None = None
        sources.warn(self._warnings())

    @classmethod
    def _of(cls, sources: Sources, chosen: str | None = None) -> "Case":
        """It is read when it is first used."""
        case = cls.__new__(cls)
        case._sources, case._chosen = sources, chosen
        return case

    def __reduce__(self) -> tuple[object, ...]:
        return Case._of, (self._sources, self._chosen)

    def _files(self) -> _native.Files:
        files = _native.Files.from_bytes(list(self._sources.files.items()))
        return files if self._chosen is None else files.on(self._chosen)

    @cached_property
    def _days(self) -> list[_native.Day]:
        with self._sources.blamed():
            return self._files().read_days()

    def _warnings(self) -> list[str]:
        return [warning for day in self._days for warning in day.warnings()]

    def _day(self) -> _native.Day:
        if self.date is None:
            raise refusal(
                "the case has no date, so it is a series; take its day(date), or its days()",
                "без даты это серия суток; возьмите day(дата) или переберите days()",
            )
        return self._days[0]

    def _market_file(self) -> str:
        return next(name for name in self._sources.files if name.lower().startswith(MARKET))

    @property
    def terms(self) -> dict[str, Any]:
        """The keys of `market.toml`, with those of any topology file. `Case` takes them back."""
        files, market = self._sources.files, self._market_file()
        terms = _toml.load(files[market], market)
        if "topology" in terms:
            topology = terms.pop("topology").strip().replace("\\", "/")
            terms |= _toml.load(files[topology], topology)
        return terms

    @cached_property
    def date(self) -> datetime.date | None:
        """The delivery day; None for a series."""
        return self.dates[0] if self._chosen or "date" in self.terms else None

    @property
    def dates(self) -> list[datetime.date]:
        return [datetime.date.fromisoformat(day.date()) for day in self._days]

    @property
    def bids(self) -> Table:
        """In the long form and in MWh, however they were given. Malformed bids are left out."""
        self._warn_of_malformed()
        return self._table("bids")

    @property
    def capacity(self) -> Table:
        """A row for each direction and hour."""
        return self._table("capacity")

    @property
    def tariffs(self) -> Table:
        return self._table("tariffs")

    @property
    def collateral(self) -> Table | None:
        """None where collateral is not checked."""
        native = _native.case_table(self._days, "collateral", self.date is None)
        return None if native is None else Table("collateral", native)

    def _table(self, name: str) -> Table:
        native = _native.case_table(self._days, name, self.date is None)
        assert native is not None
        return Table(name, native)

    def _warn_of_malformed(self) -> None:
        if malformed := [rejection for day in self._days for rejection in day.malformed()]:
            count, fault = len(malformed), self._sources.fault(*malformed[0][2])
            words = say(
                f"malformed bids are left out of the table ({count}); the first: {fault}",
                f"заявки с ошибками формы не вошли в таблицу ({count}); первая: {fault}",
            )
            warn(RejectedBidWarning(dataclasses.replace(fault, message=words)))

    def replace(self, **changes: Any) -> "Case":
        """A copy with other tables or terms. None removes an optional table or key."""
        sources, terms = self._sources, self.terms
        frames = {table: changes.pop(table) for table in TABLES if table in changes}
        if self._chosen and "bids" in frames:
            # One day's bids need no column of dates.
            changes.setdefault("date", self._chosen)
        if frames:
            sources, sheets = self._without(frames)
            if sheets:
                changes["ignore"] = [*changes.get("ignore", terms.get("ignore", [])), *sheets]
        if changes:
            old = [name for name in sources.files if name.lower().endswith((".toml", ".toml.txt"))]
            sources = sources.without(old).with_settings(MARKET, _with_terms(terms, changes))
        for table, frame in frames.items():
            if frame is not None or table in TABLES[:2]:
                sources = sources.with_frame(table, frame)
        case = Case._of(sources, None if "date" in changes else self._chosen)
        known = set(self._warnings())
        sources.warn(warning for warning in case._warnings() if warning not in known)
        return case

    def _without(self, tables: Iterable[str]) -> tuple[Sources, list[str]]:
        """The files of the other tables, and the sheets in those that must not be read."""
        sources, unread = self._sources, []
        if all(f"{table}.csv" in sources.files for table in tables):
            return sources.without(f"{table}.csv" for table in tables), []
        for name, content, held in self._files().contents():
            if not any(table in tables for table, _ in held):
                continue
            # A folder goes whole, with its files that were left out.
            folder = name.partition("/")[0] + "/"
            sources = sources.without(n for n in sources.files if n == name or n.startswith(folder))
            # A workbook of several tables stays as the file of each table that is kept.
            kept = {
                f"{table}{Path(name).suffix}": content for table, _ in held if table not in tables
            }
            sources = Sources(sources.files | kept, sources.frames, sources.arguments)
            unread += [sheet for _, sheet in held if sheet and kept]
        return sources, unread

    def day(self, date: Day) -> "Case":
        """One day of a series. It keeps the whole series' files, as `--date` does."""
        case = Case._of(self._sources, checked_day(date))
        same = [day for day in self.__dict__.get("_days", []) if day.date() == case._chosen]
        case._days = same or case._days
        return case

    def days(self) -> "list[Case]":
        """Each day as a small case with only its own rows. Malformed bids are left out."""
        if "date" in self.terms:
            return [self]
        self._warn_of_malformed()
        terms, cases = self.terms, []
        for day in self._days:
            sources = Sources().with_settings(MARKET, terms | {"date": day.date()})
            for table in TABLES:
                if (native := _native.case_table([day], table, False)) is not None:
                    sources = sources.with_frame(table, native)
            cases.append(Case._of(sources))
        return cases

    def write(self, folder: StrPath) -> None:
        """Writes the case's files into a new or empty folder, for the command line."""
        folder, sources = as_path("folder", folder), self._sources
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise refusal(
                f"{folder} is not empty; name a new or empty folder",
                f"папка {folder} не пуста; укажите новую или пустую",
            )
        # A topology file may have lain outside the case's folder.
        outside = [n for n in sources.files if ".." in Path(n).parts or Path(n).is_absolute()]
        if outside:
            gone = [*outside, self._market_file()]
            sources = sources.without(gone).with_settings(MARKET, self.terms)
        for name, content in sources.files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)

    def _facts(self) -> list[list[str]]:
        dates, terms = self.dates, self.terms
        return [
            [say("Case", "Сутки"), str(self.date or f"{dates[0]} … {dates[-1]} ({len(dates)})")],
            [say("Currency", "Валюта"), str(terms["currency"])],
            [say("Zones", "Зоны"), ", ".join(str(zone["id"]) for zone in terms.get("zone", []))],
            [say("Tables", "Файлы"), ", ".join(n for n in self._sources.files if ".toml" not in n)],
        ]

    def __repr__(self) -> str:
        return as_text(self._facts())

    def _repr_html_(self) -> str:
        return as_html(self._facts(), has_header=False)


def read_case(folder: StrPath, date: Day | None = None) -> Case:
    """Reads a case's folder. Of a series it takes every day, or the one of this `date`."""
    files = _native.Files.folder(as_path("folder", folder))
    chosen = None if date is None else checked_day(date)
    with Sources().blamed():
        days = (files if chosen is None else files.on(chosen)).read_days()
        case = Case._of(Sources({name: content for name, content, _ in files.contents()}), chosen)
    case._days = days
    case._sources.warn(case._warnings())
    return case


def as_case(case: object) -> Case:
    if isinstance(case, str | os.PathLike):
        return read_case(case)
    if not isinstance(case, Case):
        remedy = ("give a Case or its folder", "задайте Case или папку с данными")
        raise wrong_type(type(case).__name__, *remedy, "case")
    return case


def checked_day(date: object) -> str:
    try:
        return datetime.date.fromisoformat(_toml.day(date)).isoformat()
    except ValueError:
        raise refusal(
            f"{date!r} is not a day; give one such as 2027-01-15",
            f"{date!r} — не дата; укажите, например, 2027-01-15",
        ) from None


def _with_terms(terms: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    refuse_unknown_tables(changes, TABLES)
    changes = dict(changes)
    if (topology := changes.pop("topology", None)) is not None:
        file = as_path("topology", topology)
        with readable(file):
            changes = _toml.load(file.read_bytes(), str(file)) | changes
    for key, value_key in [("zone", "state"), ("section", "zones")]:
        entries = changes.pop(f"{key}s", changes.get(key))
        if isinstance(entries, Mapping):
            entries = [
                {"id": name, **(value if isinstance(value, Mapping) else {value_key: value})}
                for name, value in entries.items()
            ]
        if entries is not None:
            changes[key] = entries
    return terms | changes
