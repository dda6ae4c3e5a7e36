"""How a day is solved, and what is written of it."""

import numbers
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypeAlias, get_args

from ._errors import Language, choice, is_russian, refusal, wrong_type

StrPath: TypeAlias = str | os.PathLike[str]
Solver = Literal["auto", "native", "highs", "microlp"]
Format = Literal["csv", "json", "xlsx"]


@dataclass(frozen=True)
class Solving:
    solver: str = "auto"
    threads: int | None = None
    time_limit: float = 600
    work_budget: int | None = None
    prove: bool = False
    cross_check: bool = False

    def __post_init__(self) -> None:
        choice("solver", self.solver, get_args(Solver))
        check_number("time_limit", self.time_limit, 0, numbers.Real)
        if self.threads is not None:
            check_number("threads", self.threads, 1)
        if self.work_budget is not None:
            check_number("work_budget", self.work_budget, 0)


class Output:
    def __init__(
        self,
        formats: Format | Iterable[Format] = (),
        russian_csv: bool = False,
        lang: Language | None = None,
        *,
        report: bool = False,
        statements: bool = False,
        registrar: bool = False,
        public: bool = False,
    ) -> None:
        listed = (
            formats if isinstance(formats, Iterable) and not isinstance(formats, str) else [formats]
        )
        self.formats = [choice("formats", name, get_args(Format)) for name in listed]
        self.russian_csv, self.is_russian = bool(russian_csv), is_russian(lang)
        self.report, self.statements = bool(report), bool(statements)
        self.registrar, self.public = bool(registrar), bool(public)


def as_path(name: str, value: object) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise wrong_type(type(value).__name__, "give a path", "задайте путь", name)
    return Path(value)


def check_number(
    name: str, value: float, least: int, kind: type = numbers.Integral, most: int | None = None
) -> None:
    is_whole = kind is numbers.Integral
    if isinstance(value, kind) and most is not None and value > most:
        raise refusal(
            f"{name} cannot be {value!r}; give at most {most}",
            f"недопустимое значение {name}: {value!r}; укажите не больше {most}",
        )
    if not (isinstance(value, kind) and value >= least and not (is_whole and value >= 2**64)):
        whole, whole_in_russian = ("whole ", "целое ") if is_whole else ("", "")
        raise refusal(
            f"{name} cannot be {value!r}; give a {whole}number, {least} or more",
            f"недопустимое значение {name}: {value!r}; укажите {whole_in_russian}число от {least}",
        )
