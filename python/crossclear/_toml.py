"""Keyword arguments as a TOML file, and back."""

import codecs
import datetime
import json
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from . import _native
from ._errors import Fault, InputError, say, wrong_type
from ._frames import decimal_text, is_a, plain

_INDENT = "    "


def dump(settings: Mapping[str, object]) -> bytes:
    """Each key, and each dict in its list, has a line of its own. None leaves a key out."""
    lines = []
    for key, value in settings.items():
        if isinstance(value, list | tuple) and any(isinstance(item, Mapping) for item in value):
            items = (f"{_INDENT}{_value(key, item)}," for item in value)
            lines += [f"{_value(key, key)} = [", *items, "]"]
        else:
            lines += _entries({key: value})
    return "".join(f"{line}\n" for line in lines).encode()


def place_of(dumped: bytes, line: int) -> tuple[str, int | None]:
    """The key that a line is of, and the position in its list."""
    lines = dumped.decode().split("\n")[:line]
    start = max(at for at, text in enumerate(lines) if text.startswith('"'))
    key = json.JSONDecoder().raw_decode(lines[start])[0]
    return key, line - start - 2 if lines[-1].startswith(_INDENT) else None


def load(content: bytes, file: str) -> dict[str, Any]:
    """Takes the encodings that the library does."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = content.decode("utf-16")
    else:
        try:
            text = content.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = content.decode("cp1251", "replace")
    try:
        return _native.parse_toml(text, _scalar)
    except ValueError as error:
        message = say(f"{file} cannot be read: {error}", f"{file} не читается: {error}")
        raise InputError([Fault(message.strip(), file=file)]) from None


def day(value: object) -> str:
    """A date, a midnight or its text, as text."""
    value = plain(value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return str(value)


def _scalar(kind: str, text: str) -> object:
    if kind == "integer":
        return int(text, 0)
    if kind == "float":
        return Decimal(text)
    if ":" not in text:
        return datetime.date.fromisoformat(text)
    return (datetime.time if text[2] == ":" else datetime.datetime).fromisoformat(text)


def _entries(table: Mapping[Any, object]) -> list[str]:
    given = ((str(key), value) for key, value in table.items() if value is not None)
    return [f"{_value(key, key)} = {_value(key, value)}" for key, value in given]


def _value(key: str, given: object) -> str:
    value = plain(given)
    if isinstance(value, bool | str):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, int):
        return str(value)
    if isinstance(value, Decimal):
        return decimal_text(value) if value.is_finite() else "nan"
    if isinstance(value, float):
        return _native.float_text(value) or "nan"
    if isinstance(value, datetime.date) and key.endswith(("date", "dates", "days")):
        return day(value)
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_entries(value)) + " }"
    is_frame = is_a(value, "pandas", "DataFrame") or is_a(value, "polars", "DataFrame")
    if isinstance(value, Iterable) and not is_frame and not isinstance(value, bytes):
        return "[" + ", ".join(_value(key, item) for item in value) + "]"
    raise wrong_type(
        type(value).__name__,
        "give text, a number, a date, a list or a dict",
        "задайте текст, число, дату, список или словарь",
        key,
    )
