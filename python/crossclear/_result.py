"""Clearing a day, and its result."""

import dataclasses
import json
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import Any

from . import _native
from ._case import Case, as_case
from ._errors import Fault, InputError, Language, RejectedBidWarning, ResultWarning, say, warn
from ._options import Format, Output, Solver, Solving, StrPath, as_path
from ._sources import without_flags
from ._table import Table, as_html, as_text

_REJECTIONS_SHOWN = 10
_TABLES = ("hours", "prices", "allocations", "deals", "flows", "rejections", "outcomes")


class Result:
    """A cleared day. Each table has the columns of its file, and is made when it is first used."""

    def __init__(self, case: Case, clearing: _native.Clearing, solving: Solving) -> None:
        welfare, volume = clearing.totals()
        hours = clearing.hours()
        self.case = case
        self.welfare = Decimal(welfare)
        """In the case's currency."""
        self.volume = Decimal(volume)
        """In MWh."""
        self.feasible_hours = [hour for hour, status, _ in hours if status != "optimal"]
        """The hours that keep every constraint, but were not proven best in time."""
        self.gap = sum((Decimal(gap) for _, _, gap in hours), Decimal())
        """By how much welfare might still rise in those."""
        self._solving = solving
        self._clearing = clearing
        self._stored: dict[str, bytes] | None = None

    @property
    def is_optimal(self) -> bool:
        return not self.feasible_hours

    @cached_property
    def hours(self) -> Table:
        return self._table("hours")

    @cached_property
    def prices(self) -> Table:
        return self._table("prices")

    @cached_property
    def allocations(self) -> Table:
        return self._table("allocations")

    @cached_property
    def deals(self) -> Table:
        return self._table("deals")

    @cached_property
    def flows(self) -> Table:
        return self._table("flows")

    @cached_property
    def rejections(self) -> Table:
        return self._table("rejections")

    @cached_property
    def outcomes(self) -> Table:
        return self._table("outcomes")

    @property
    def tables(self) -> dict[str, Table]:
        return {name: getattr(self, name) for name in _TABLES}

    def _table(self, name: str) -> Table:
        return Table(name, self._clearing.table(name))

    def write(
        self,
        folder: StrPath,
        *,
        report: bool = False,
        statements: bool = False,
        registrar: bool = False,
        public: bool = False,
        formats: Format | Iterable[Format] = (),
        russian_csv: bool = False,
        lang: Language | None = None,
    ) -> None:
        """Publishes the folder of `crossclear clear`, whole or not at all."""
        documents = {"statements": statements, "registrar": registrar, "public": public}
        output = Output(formats, russian_csv, lang, report=report, **documents)
        with self.case._sources.blamed():
            self._clearing.publish(as_path("folder", folder), self._solving, output)

    def report(
        self, file: StrPath | None = None, *, public: bool = False, lang: Language | None = None
    ) -> str:
        """The report as HTML, also written to any `file`. Only the public one hides the bids."""
        with self.case._sources.blamed():
            files = self._clearing.render(Output(lang=lang, report=not public, public=public))
        page = next(content for name, content in files if name.endswith("report.html"))
        if file is not None:
            as_path("file", file).write_bytes(page)
        return page.decode()

    @contextmanager
    def _folder(self) -> Iterator[Path]:
        with tempfile.TemporaryDirectory(prefix="crossclear-") as scratch:
            if self._stored is None:
                self.write(Path(scratch, "result"))
            else:
                Path(scratch, "result").mkdir()
                for name, content in self._stored.items():
                    Path(scratch, "result", name).write_bytes(content)
            yield Path(scratch, "result")

    @cached_property
    def _clearing(self) -> _native.Clearing:
        """After unpickling, it is read back from the result's files, and so verified."""
        with self._folder() as folder, self.case._sources.blamed():
            return self.case._day().read_result(folder)

    def __getstate__(self) -> dict[str, Any]:
        stored = self._stored
        if stored is None:
            with self._folder() as folder:
                stored = {file.name: file.read_bytes() for file in folder.iterdir()}
        made = ("_clearing", *_TABLES)
        return {k: v for k, v in vars(self).items() if k not in made} | {"_stored": stored}

    def _facts(self) -> list[list[str]]:
        hours, currency = len(self.hours), self.case.terms["currency"]
        optimal = hours - len(self.feasible_hours)
        status = say(
            f"{optimal} of {hours} hours optimal", f"оптимальных часов {optimal} из {hours}"
        )
        return [
            [say("Day", "Сутки"), f"{self.case.date}: {status}"],
            [say("Welfare", "Благосостояние"), f"{_figure(self.welfare)} {currency}"],
            [say("Volume", "Объём"), f"{_figure(self.volume)} {say('MWh', 'МВт·ч')}"],
            [say("Deals", "Сделки"), _figure(len(self.deals))],
            [say("Rejected bids", "Отклонено заявок"), _figure(len(self.rejections))],
        ]

    def _markets(self) -> list[list[str]]:
        traded: dict[str, list[dict[str, Any]]] = {}
        for row in self.prices.to_dicts():
            if row["volume"]:
                traded.setdefault(f"{row['from']}>{row['to']}", []).append(row)
        header = say(
            "Market|Hours|MWh|Lowest price|Highest", "Рынок|Часов|МВт·ч|Низшая цена|Высшая"
        )
        lines = [header.split("|")]
        for market, rows in traded.items():
            prices, volume = [row["price"] for row in rows], sum(row["volume"] for row in rows)
            lines.append([market, *map(_figure, [len(rows), volume, min(prices), max(prices)])])
        return lines

    def __repr__(self) -> str:
        return f"{as_text(self._facts())}\n\n{as_text(self._markets())}"

    def _repr_html_(self) -> str:
        return as_html(self._facts(), has_header=False) + as_html(self._markets())


def clear(
    case: Case | StrPath,
    *,
    prove: bool = False,
    strict: bool = False,
    cross_check: bool = False,
    solver: Solver = "auto",
    threads: int | None = None,
    time_limit: float = 600,
    work_budget: int | None = None,
) -> Result:
    """Clears one day. The arguments are the flags of `crossclear clear`.

    A rejected bid draws a `RejectedBidWarning`, or with `strict` raises an `InputError`.
    Other threads run meanwhile, and Ctrl-C stops it.
    """
    case = as_case(case)
    solving = Solving(solver, threads, time_limit, work_budget, bool(prove), bool(cross_check))
    with case._sources.blamed():
        clearing, warnings = case._day().clear(solving, bool(strict))
    result = Result(case, clearing, solving)
    warn_of_rejections(result)
    if hours := ", ".join(map(str, result.feasible_hours)):
        words = say(
            f"these hours are only feasible, and welfare might rise by {result.gap}: {hours}",
            f"эти часы решены не до конца, благосостояние может вырасти на {result.gap}: {hours}",
        )
        warnings.insert(0, words)
    for warning in warnings:
        warn(ResultWarning(without_flags(warning)))
    return result


def read_result(case: Case | StrPath, folder: StrPath) -> Result:
    """Opens a published result of this case. One that breaks a rule raises an `InputError`."""
    folder = as_path("folder", folder)
    case = case_of_result(case, folder)
    with case._sources.blamed():
        clearing = case._day().read_result(folder)
    # They are kept for the manifest of a result that is written again, where they are known here.
    try:
        recorded = _manifest(folder)["settings"]
        solving = Solving(**{key.name: recorded[key.name] for key in dataclasses.fields(Solving)})
    except (KeyError, TypeError, InputError):
        solving = Solving()
    return Result(case, clearing, solving)


def case_of_result(case: Case | StrPath, folder: StrPath) -> Case:
    """Of a series, the day that the result's manifest names."""
    case = as_case(case)
    date = _manifest(folder).get("date") if case.date is None else None
    return case.day(date) if date else case


def warn_of_rejections(result: Result) -> None:
    rejections, count = result._clearing.rejections(_REJECTIONS_SHOWN)
    for bid, _, found in rejections:
        fault = result.case._sources.fault(*found)
        bid = bid if bid.isprintable() else repr(bid)
        words = say(f"bid {bid} is rejected: {fault}", f"заявка {bid} отклонена: {fault}")
        warn(RejectedBidWarning(dataclasses.replace(fault, message=words)))
    if count > len(rejections):
        words = say(
            f"{count} bids are rejected in all; the table rejections lists them",
            f"всего отклонено заявок: {count}; они перечислены в таблице rejections",
        )
        warn(RejectedBidWarning(Fault(words, "bids")))


def _manifest(folder: StrPath) -> dict[str, Any]:
    """Empty where it cannot be read, which is for `verify` to report."""
    try:
        manifest = json.loads(Path(folder, "manifest.json").read_bytes())
    except (OSError, ValueError):
        return {}
    return manifest if isinstance(manifest, dict) else {}


def _figure(number: Decimal | int) -> str:
    text = f"{Decimal(number):,f}"
    return say(text, text.replace(",", " ").replace(".", ","))
