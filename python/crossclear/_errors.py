"""Exceptions, warnings, and the language that they are in."""

import sys
import warnings
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from types import FrameType
from typing import Literal

from . import _native

Language = Literal["en", "ru"]


@dataclass(frozen=True)
class Fault:
    """What is wrong with an input, and where. A part that does not apply is None."""

    message: str
    table: str | None = None
    row: int | None = None
    """In a frame, the position from 0, as for `iloc`. In a file, the line from 1."""
    column: str | None = None
    """The column, or the key of a setting."""
    label: Hashable = None
    """In a frame, the row's label in its index, as for `loc`."""
    file: str | None = None
    """The file, unless the fault is in a frame or an argument."""

    def __str__(self) -> str:
        return self.message


class _Placed:
    fault: Fault

    @property
    def table(self) -> str | None:
        return self.fault.table

    @property
    def row(self) -> int | None:
        return self.fault.row

    @property
    def column(self) -> str | None:
        return self.fault.column

    @property
    def label(self) -> Hashable:
        return self.fault.label


class Error(Exception):
    """The base of this package's exceptions."""


class InputError(_Placed, Error, ValueError):
    """The input is unusable. `table`, `row` and `column` are from the first fault with a place."""

    def __init__(self, faults: Sequence[Fault], count: int = 0) -> None:
        super().__init__(faults, count)
        self.faults = tuple(faults)
        self.fault = min(self.faults, key=lambda fault: (fault.row is None, fault.column is None))
        self.count = max(count, len(faults))
        """How many faults there are. Up to ten of each kind are listed."""

    def __str__(self) -> str:
        lines = [fault.message for fault in self.faults]
        if more := self.count - len(lines):
            lines.append(say(f"and {more} more of these kinds", f"и ещё таких ошибок: {more}"))
        return "\n".join(lines)


class InputTypeError(InputError, TypeError):
    """A table, a column or a setting has a type that cannot be read."""


class ConstraintError(InputError):
    """The volumes given to `settle` break a constraint of the auction."""


class SolverError(Error, RuntimeError):
    """No solver gave a usable answer, or two solvers disagreed."""


class FileFaults(Exception):  # noqa: N818
    """The library's faults, their count, and whether they are of constraints, for `Sources`."""


class BaseWarning(UserWarning):
    """The base of this package's warnings."""


class InputWarning(_Placed, BaseWarning):
    """Something in the input was passed over or taken on trust."""

    def __init__(self, fault: Fault) -> None:
        super().__init__(fault)
        self.fault = fault


class RejectedBidWarning(InputWarning):
    """A bid takes no part in the auction."""


class ResultWarning(BaseWarning):
    """An hour is only feasible, or lacks the proof or the cross-check that was asked for."""


def set_language(lang: Language) -> None:
    """Chooses the language of this process's messages, and the default one of documents."""
    _native.set_russian(is_russian(lang))


def is_russian(lang: Language | None) -> bool:
    return _native.is_russian() if lang is None else choice("lang", lang, ["en", "ru"]) == "ru"


def say(english: str, russian: str) -> str:
    return russian if _native.is_russian() else english


def refusal(english: str, russian: str, table: str | None = None) -> InputError:
    return InputError([Fault(say(english, russian), table)])


def wrong_type(
    found: str, english: str, russian: str, table: str | None, column: str | None = None
) -> InputTypeError:
    """`english` and `russian` are the remedy."""
    place = ", ".join(filter(None, [table, column and say("column ", "столбец ") + column]))
    message = say(
        f"{place}: the type {found} cannot be read; {english}",
        f"{place}: тип {found} не читается; {russian}",
    )
    return InputTypeError([Fault(message, table, column=column)])


@contextmanager
def readable(path: Path) -> Iterator[None]:
    """An input that cannot be opened is the input's fault, as it is for the command."""
    try:
        yield
    except OSError as error:
        name = error.filename or path
        raise refusal(
            f"{name} cannot be opened ({error.strerror}); check its path and its permissions",
            f"{name} не открывается ({error.strerror}); проверьте путь и права доступа",
        ) from None


def choice(name: str, value: object, allowed: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in allowed:
        listed = ", ".join(allowed)
        raise refusal(
            f"{name} cannot be {value!r}; use one of {listed}",
            f"недопустимое значение {name}: {value!r}; допустимы: {listed}",
        )
    return value


def warn(warning: BaseWarning) -> None:
    """Blames the caller's line, however deep in the package the warning arose."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(warning, stacklevel=level)
