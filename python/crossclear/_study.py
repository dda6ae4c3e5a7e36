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
from ._case import Case, Day, as_case, read_case
from ._errors import Language, ResultWarning, refusal, warn
from ._options import Format, Output, Solver, Solving, StrPath, as_path
from ._sources import Sources, without_flags
from ._table import HasTables, Table

_FILE = "study.toml"


@dataclass(frozen=True)
class _Plan:
    file: Path | None
    sources: Sources
    cases: dict[str, Case | Path]

    def study(self) -> _native.Study:
        cases = [
            (name, case._files() if isinstance(case, Case) else _native.Files.folder(case))
            for name, case in self.cases.items()
        ]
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
            as_path("file", file).write_bytes(self._page.encode())
        return self._page

    def case(self, scenario: str, date: Day | None = None) -> Case:
        """A day as a scenario changes it. `date` may also be a name from the table `cases`."""
        with tempfile.TemporaryDirectory() as scratch, self._plan.sources.blamed():
            name, out = None if date is None else _toml.day(date), Path(scratch, "case")
            self._plan.sources.warn(self._plan.study().write_case(str(scenario), name, out))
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
    if out is None and (output.formats or output.russian_csv):
        raise refusal(
            "formats and russian_csv are for a study's folder; name it with `out`",
            "formats и russian_csv относятся к папке исследования; задайте её в `out`",
        )
    folder = None if out is None else as_path("out", out)
    with plan.sources.blamed():
        tables, page, summary, warnings, is_optimal = plan.study().run(
            solving, bool(skip_broken), bool(by_hour), bool(by_participant), folder, output
        )
    for warning in warnings:
        warn(ResultWarning(without_flags(warning)))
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
        named = {str(name): _case_or_folder(case) for name, case in cases.items()}
        return _Plan(None, Sources().with_settings(_FILE, keys), named)
    is_one = hasattr(cases, "columns") or isinstance(cases, str) or not isinstance(cases, Iterable)
    named, patterns, seen = {}, [], Counter[str]()
    for one in [cases] if is_one else cases:
        if not isinstance(one, str | os.PathLike):
            case = as_case(one)
            name = str(case.date or "series")
            seen[name] += 1
            named[name if seen[name] == 1 else f"{name} ({seen[name]})"] = case
        elif os.path.isdir(one):
            named[Path(one).as_posix()] = _case_or_folder(one)
        else:
            patterns.append(os.fspath(one))
    return _Plan(None, Sources().with_settings(_FILE, keys | {"cases": patterns or None}), named)


def _case_or_folder(case: object) -> Case | Path:
    """A folder is read when its day comes, so that a year of them is never in memory at once."""
    return Path(case).absolute() if isinstance(case, str | os.PathLike) else as_case(case)
