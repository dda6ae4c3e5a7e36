"""A case's files in memory, and which of them stand for frames and arguments."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from . import _frames, _toml
from ._errors import ConstraintError, Fault, FileFaults, InputError, InputWarning, say, warn

_QUOTED = r'"[^"]*"|«[^»]*»'
_LIST_OF_DICTS = ("give a list of dicts", "задайте список словарей")
_PLACE = re.compile(
    r"(?P<file>[^,:]+\.\w+(?:\[[^\]]*\])?)(?:, (?:line|строка) (?P<line>\d+))?"
    r"(?:, (?:column|столбец) (?P<column>[^:]+))?: "
)


@dataclass(frozen=True)
class Sources:
    files: dict[str, bytes] = field(default_factory=dict)
    frames: dict[str, _frames.Labels] = field(default_factory=dict)
    """The files that were made from frames, each with its rows' labels."""
    arguments: str | None = None
    """The TOML file, if it was made from keyword arguments."""

    def with_frame(self, table: str, frame: object) -> "Sources":
        name = f"{table}.csv"
        content, labels = _frames.to_csv(table, frame)
        return Sources(self.files | {name: content}, self.frames | {name: labels}, self.arguments)

    def with_settings(self, name: str, settings: Mapping[str, object]) -> "Sources":
        return Sources(
            self.files | {name: _toml.dump({"format": 1, **settings})}, self.frames, name
        )

    def without(self, names: Iterable[str]) -> "Sources":
        gone = set(names)
        files = {name: content for name, content in self.files.items() if name not in gone}
        frames = {name: labels for name, labels in self.frames.items() if name not in gone}
        return Sources(files, frames, self.arguments)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Raises the library's faults as an `InputError` that speaks of frames and arguments."""
        try:
            yield
        except FileFaults as error:
            faults, count, is_constraint = error.args
            kind = ConstraintError if is_constraint else InputError
            raise kind([self.fault(*fault) for fault in faults], count) from None

    def warn(self, messages: Iterable[str]) -> None:
        for message in dict.fromkeys(messages):
            place = _PLACE.match(message)
            file, line, column = place.groups() if place else (None, None, None)
            warn(InputWarning(self.fault(message, file, int(line) if line else None, column)))

    def fault(self, message: str, file: str | None, line: int | None, column: str | None) -> Fault:
        message = without_flags(message)
        if file is not None and file == self.arguments:
            return self._of_argument(message, file, line)
        if file is None or file not in self.frames:
            return Fault(self._without_files(message), _table_of(file), line, column, file=file)
        row = self._row(file, line)
        message = re.sub(
            rf"{_QUOTED}|(, )?\b(line|строка|строке) (\d+)",
            lambda found: self._row_words(file, found),
            self._without_files(message),
        )
        if row is not None:
            message = re.sub(
                r"(is missing|не заполнено поле «[^»]*»);", r"\1 (NaN, null);", message
            )
        return Fault(message, _table_of(file), row, column, self._label(file, row))

    def _of_argument(self, message: str, file: str, line: int | None) -> Fault:
        key, position = _toml.place_of(self.files[file], line) if line else (None, None)
        name = key if position is None else f"{key}[{position}]"
        place = say(f"argument {name}: ", f"аргумент {name}: ") if key else ""
        return Fault(place + _without_toml(message.partition(": ")[2]), row=position, column=key)

    def _without_files(self, message: str) -> str:
        if self.arguments:
            message = message.replace(f" in {self.arguments}", " among the arguments")
            message = message.replace(f" в {self.arguments}", " в аргументах")
        for name in self.frames:
            message = re.sub(rf"(?<![\w/]){re.escape(name)}", name.removesuffix(".csv"), message)
        return message

    def _row_words(self, file: str, found: re.Match[str]) -> str:
        if found[3] is None:
            return found[0]
        comma, row = found[1] or "", self._row(file, int(found[3]))
        if row is None:
            return "" if comma else say("the header", "заголовке")
        label = self._label(file, row)
        index = "" if label == row else say(f" (index {label!r})", f" (индекс {label!r})")
        return f"{comma}{'row' if found[2] == 'line' else found[2]} {row}{index}"

    def _label(self, file: str, row: int | None) -> Any:
        labels = self.frames[file]
        if row is None or labels is None or row >= len(labels):
            return row
        label = labels[row]
        return (
            tuple(map(_frames.plain, label)) if isinstance(label, tuple) else _frames.plain(label)
        )

    def _row(self, file: str, line: int | None) -> int | None:
        if line is None or line == 1:
            return None
        content = self.files[file]
        if b'"' not in content:
            return line - 2
        # A quoted cell may run over lines, and a row ends where the quotes so far are in pairs.
        row, is_open = -1, False
        for text in content.splitlines()[: line - 1]:
            is_open ^= text.count(b'"') % 2 == 1
            row += not is_open
        return row if row >= 0 else None


def without_flags(message: str) -> str:
    """The command's `--time-limit` is the argument `time_limit`."""
    return re.sub(
        rf"{_QUOTED}|(?<= )--(date|out|time-limit|work-budget|skip-broken|strict)\b",
        lambda found: f"`{found[1].replace('-', '_')}`" if found[1] else found[0],
        message,
    )


def _without_toml(message: str) -> str:
    """A remedy that shows TOML, as one that shows Python."""
    for pattern, words in [
        (r"(start each with the line|начинайте каждую со строки) \[\[\w+\]\]", _LIST_OF_DICTS),
        (r"\[\[(\w+)\]\]", (r"\1s=",) * 2),
        (r"(\w+) = \{ (\w+) = ([^ ]+) \}", (r'"\1": {"\2": \3}',) * 2),
    ]:
        message = re.sub(pattern, say(*words), message)
    return message


def _table_of(file: str | None) -> str | None:
    """`bids` for bids.csv, bids/north.xlsx and case.xlsx[bids]."""
    found = re.fullmatch(
        r"case\.\w+\[(.*)\]|([^./]+)(?:/|(?:/.+)?\.(?!toml)\w+(?:\[.*)?)", file or ""
    )
    return (found[1] or found[2]) if found else None
