"""The national markets. None has been held against a real bill.

Each function takes a case's folder, or its tables as frames and the keys of its TOML file as
arguments, or a folder and what to replace in it. A key that is a word of Python ends in `_`.

>>> month = crossclear.national.balancing("month", meters=frame)
>>> month.explain("WIND")
"""

import json
from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import Any

from . import _native, _toml
from ._audit import Explanation
from ._errors import Language, is_russian, readable
from ._frames import refuse_unknown_tables
from ._options import Format, Output, StrPath, as_path
from ._sources import Sources
from ._table import HasTables, Table, as_html

__all__ = [
    "Settlement",
    "balancing",
    "capacity_auction",
    "capacity_month",
    "retail",
    "single_buyer",
]

_READ = {".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".toml", ".json"}


class Settlement(HasTables):
    """What a market's rules make of a case. Its tables are attributes, such as `bills`."""

    def __init__(self, market: str, sources: Sources) -> None:
        self.market = market
        self._sources = sources

    def __reduce__(self) -> tuple[object, ...]:
        return Settlement, (self.market, self._sources)

    def _settle(self, explain: str | None) -> _native.Settlement:
        with self._sources.blamed():
            return _native.Market(self.market).settle(list(self._sources.files.items()), explain)

    @cached_property
    def _settled(self) -> _native.Settlement:
        return self._settle(None)

    @cached_property
    def _summary(self) -> dict[str, Any]:
        return dict(json.loads(self._settled.describe(is_russian(None))[2]))

    @property
    def period(self) -> str:
        return str(self._summary["period"])

    @property
    def edition(self) -> str:
        """The text of the rules that was applied."""
        return str(self._summary["edition"])

    @property
    def totals(self) -> dict[str, Decimal]:
        return {name: Decimal(total) for name, total in self._summary["totals"].items()}

    @cached_property
    def tables(self) -> dict[str, Table]:  # type: ignore[override]
        return {name: Table(name, self._settled.table(name)) for name in self._summary["rows"]}

    def explain(self, name: str, *, lang: Language | None = None) -> Explanation:
        """Each sum of one producer, account, subject or consumer, with its § and its figures."""
        _, text, data = self._settle(str(name)).describe(is_russian(lang))
        return Explanation(text or "", json.loads(data)["explanation"])

    def write(
        self,
        folder: StrPath,
        *,
        formats: Format | Iterable[Format] = (),
        russian_csv: bool = False,
        lang: Language | None = None,
    ) -> None:
        """Publishes the folder of `crossclear national`, whole or not at all."""
        with self._sources.blamed():
            self._settled.publish(as_path("folder", folder), Output(formats, russian_csv, lang))

    def __repr__(self) -> str:
        return self._settled.describe(is_russian(None))[0]

    def _repr_html_(self) -> str:
        lines = (line.partition("  ") for line in repr(self).splitlines())
        return as_html([[name, value.strip()] for name, _, value in lines], has_header=False)


def capacity_auction(folder: StrPath | None = None, /, **given: Any) -> Settlement:
    """Kazakhstan's yearly capacity auction."""
    return _settle("capacity-auction", folder, given)


def capacity_month(folder: StrPath | None = None, /, **given: Any) -> Settlement:
    """A month's payments and charges for capacity in Kazakhstan."""
    return _settle("capacity-month", folder, given)


def balancing(folder: StrPath | None = None, /, **given: Any) -> Settlement:
    """A month of Kazakhstan's balancing market."""
    return _settle("balancing", folder, given)


def single_buyer(folder: StrPath | None = None, /, **given: Any) -> Settlement:
    """The hourly prices and monthly bills of Kazakhstan's single buyer."""
    return _settle("single-buyer", folder, given)


def retail(folder: StrPath | None = None, /, **given: Any) -> Settlement:
    """A month's retail bills outside Russia's price zones."""
    return _settle("retail", folder, given)


def _settle(name: str, folder: StrPath | None, given: dict[str, Any]) -> Settlement:
    market = _native.Market(name)
    sources = Sources() if folder is None else Sources(_files(as_path("folder", folder)))
    for table in market.tables():
        if table in given:
            old = [
                file for file in sources.files if file.split("/")[0].split(".")[0].lower() == table
            ]
            sources, frame = sources.without(old), given.pop(table)
            sources = sources if frame is None else sources.with_frame(table, frame)
    refuse_unknown_tables(given, market.tables())
    if given or folder is None:
        file = market.settings_file()
        old = [own for own in sources.files if own.lower().removesuffix(".txt") == file]
        keys = _toml.load(sources.files[old[0]], old[0]) if old else {}
        keys |= {key.removesuffix("_"): value for key, value in given.items()}
        sources = sources.without(old).with_settings(file, keys)
    settlement = Settlement(name, sources)
    sources.warn(settlement._settled.warnings())
    return settlement


def _files(folder: Path) -> dict[str, bytes]:
    """Those that cannot be part of a case are only named, so that they draw their warnings."""
    files = {}
    with readable(folder):
        for entry in _entries(folder):
            for path in filter(Path.is_file, _entries(entry) if entry.is_dir() else [entry]):
                content = path.read_bytes() if path.suffix.lower() in _READ else b""
                files[path.relative_to(folder).as_posix()] = content
    return files


def _entries(folder: Path) -> list[Path]:
    return [path for path in folder.iterdir() if not path.name.startswith((".", "~$"))]
