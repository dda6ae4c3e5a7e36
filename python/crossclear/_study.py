"""What-if scenarios over many days."""

import html
import os
import tempfile
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import _native, _toml
from ._case import Case, Day, StrPath, as_case, read_case
from ._errors import Language, ResultWarning, refusal, warn
from ._options import Format, Output, Solver, Solving
from ._sources import Sources
from ._table import HasTables, Table

_FILE = "study.toml"


@dataclass(frozen=True)
class _Plan:
    file: Path | None
    sources: Sources
    cases: dict[str, Case]

    def study(self) -> _native.Study:
        cases = [(name, case._files()) for name, case in self.cases.items()]
        return _native.Study(self.file, self.sources.files.get(_FILE, b"").decode(), cases)


@dataclass(frozen=True, repr=False, eq=False)
class StudyResult(HasTables):
    """A finished study. Its tables are attributes, such as `scenarios` and `sweeps`."""

    tables: dict[str, Table]
    is_optimal: bool
    _page: str
    _summary: str
    _plan: _Plan

    def report(self, file: StrPath | None = None) -> str:
        """The study's page as HTML, also written to any `file`."""
        if file is not None:
            Path(file).write_bytes(self._page.encode())
        return self._page

    def case(self, scenario: str, day: Day | None = None) -> Case:
        """A day as a scenario changes it. `day` is a date, or a name from the table `cases`."""
        with tempfile.TemporaryDirectory() as scratch, self._plan.sources.blamed():
            name, out = None if day is None else _toml.day(day), Path(scratch, "case")
            self._plan.sources.warn(self._plan.study().write_case(scenario, name, out))
            return read_case(out)

    def __repr__(self) -> str:
        return self._summary

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self._summary)}</pre>"


def study(
    cases: Case | StrPath | Iterable[Case | StrPath] | Mapping[str, Case | StrPath],
    *,
    by_hour: bool = False,
    by_participant: bool = False,
    skip_broken: bool = False,
    solver: Solver = "auto",
    threads: int | None = None,
    time_limit: float = 600,
    out: StrPath | None = None,
    formats: Format | Iterable[Format] = (),
    russian_csv: bool = False,
    lang: Language | None = None,
    **keys: Any,
) -> StudyResult:
    """Runs a study file, or a study of these cases, series, folders or patterns.

    `keys` are those of a study file: `title`, `bottlenecks`, and lists of dicts as `scenarios`,
    `sweeps` and `grids`. With `out`, the study is published there, and resumed from there.
    """
    plan = _plan(cases, keys)
    solving, output = Solving(solver, threads, time_limit), Output(formats, russian_csv, lang)
    with plan.sources.blamed():
        tables, page, summary, warnings, is_optimal = plan.study().run(
            solving, skip_broken, by_hour, by_participant, out, output
        )
    for warning in warnings:
        warn(ResultWarning(warning))
    named = {name: Table(name, table) for name, table in tables}
    return StudyResult(named, is_optimal, page, summary, plan)


def _plan(cases: Any, keys: dict[str, Any]) -> _Plan:
    if isinstance(cases, str | os.PathLike) and Path(cases).suffix.lower() == ".toml":
        if keys:
            raise refusal(
                f"{', '.join(keys)} cannot be added to a study file; give its cases in its place",
                f"к файлу исследования нельзя добавить {', '.join(keys)}; задайте сами сутки",
            )
        return _Plan(Path(cases).absolute(), Sources(), {})
    for key in ("scenario", "sweep", "grid"):
        entries = keys.pop(f"{key}s", keys.get(key))
        keys[key] = [entries] if isinstance(entries, Mapping) else entries
    if isinstance(cases, Mapping):
        named = {str(name): as_case(case) for name, case in cases.items()}
    else:
        is_frame = hasattr(cases, "columns")
        is_one = is_frame or isinstance(cases, str) or not isinstance(cases, Iterable)
        listed = [cases] if is_one else list(cases)
        keys["cases"] = [
            os.fspath(one) for one in listed if isinstance(one, str | os.PathLike)
        ] or None
        named, seen = {}, Counter[str]()
        for case in (as_case(one) for one in listed if not isinstance(one, str | os.PathLike)):
            name = str(case.date or "series")
            seen[name] += 1
            named[name if seen[name] == 1 else f"{name} ({seen[name]})"] = case
    return _Plan(None, Sources().with_settings(_FILE, keys), named)
