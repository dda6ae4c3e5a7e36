"""Any kind of frame as the CSV file that holds its values."""

import csv
import datetime
import enum
import io
import numbers
import sys
import uuid
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, Protocol, TypeAlias

from . import _native
from ._errors import Fault, InputTypeError, InputWarning, refusal, say, warn, wrong_type


class ArrowTable(Protocol):
    def __arrow_c_stream__(self) -> object: ...


Frame: TypeAlias = ArrowTable | Mapping[Any, Any] | Sequence[Mapping[Any, Any]]
"""A pandas, polars or Arrow table, a dict of columns, or a list of rows as dicts."""

Labels: TypeAlias = Any
"""A pandas index, or None where rows have only their positions."""

_POLARS_ALONE = ("Null", "Int128", "UInt128")
_COLUMN_REMEDY = (
    "give text, numbers, flags or date-times, or drop the column",
    "задайте текст, числа, флаги или дату со временем либо уберите столбец",
)
_TABLE_REMEDY = (
    "give a pandas, polars or Arrow table, a dict of columns or a list of dicts",
    "задайте таблицу pandas, polars или Arrow, словарь столбцов или список словарей",
)


def to_csv(table: str, frame: object) -> tuple[bytes, Labels]:
    labels = None
    if is_a(frame, "polars", "DataFrame") or is_a(frame, "polars", "LazyFrame"):
        frame = _exportable(frame)
    if is_a(frame, "pandas", "DataFrame"):
        labels = frame.index  # type: ignore[attr-defined]
        content, naive = _of_pandas(table, frame)
    elif hasattr(frame, "__arrow_c_stream__"):
        content, naive = _of_arrow(table, frame)
    else:
        content, naive = _of_columns(table, _columns(table, frame))
    for column in naive:
        _warn_of_naive_times(table, column)
    return content, labels


def is_a(value: object, module: str, name: str) -> bool:
    """Imports nothing: a value cannot be of a library that is not loaded."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def plain(value: Any) -> Any:
    """A scalar of NumPy or pandas as Python's own, and each way to say "no value" as None."""
    if is_a(value, "numpy", "datetime64"):
        return value.item() if value.dtype == "M8[D]" else value.astype("M8[us]").item()
    if is_a(value, "numpy", "floating"):
        return float(str(value))
    if is_a(value, "numpy", "generic") and not is_a(value, "numpy", "timedelta64"):
        return value.item()
    if type(value).__name__ in ("NAType", "NaTType"):
        return None
    if is_a(value, "pandas", "Period"):
        return str(value)
    return value.value if isinstance(value, enum.Enum) else value


def refuse_unknown_tables(settings: Mapping[str, object], tables: Sequence[str]) -> None:
    listed = ", ".join(tables)
    for name, value in settings.items():
        if hasattr(value, "columns"):
            raise refusal(
                f"there is no table {name}; use one of {listed}, and give any other argument as"
                " a plain value, a list or a dict",
                f"таблицы {name} нет; допустимы: {listed}; прочие аргументы задайте значением,"
                " списком или словарём",
                name,
            )


def _exportable(frame: Any) -> Any:
    """A polars frame without the types that it exports in a way of its own."""
    polars = sys.modules["polars"]
    frame = frame.collect() if isinstance(frame, polars.LazyFrame) else frame
    unusual = [name for name, kind in frame.schema.items() if str(kind) in _POLARS_ALONE]
    return frame.cast(dict.fromkeys(unusual, polars.String)) if unusual else frame


def _of_arrow(table: str, frame: Any) -> tuple[bytes, list[str]]:
    try:
        return _native.to_csv(frame.__arrow_c_stream__())
    except TypeError as error:
        if len(error.args) != 2:
            raise
        column, found = error.args
        raise wrong_type(found, *_COLUMN_REMEDY, table, column) from None
    except ValueError as error:
        raise wrong_type(f"{type(frame).__name__} ({error})", *_TABLE_REMEDY, table) from None


def _of_pandas(table: str, frame: Any) -> tuple[bytes, list[str]]:
    if frame.columns.nlevels > 1:
        raise refusal(
            f"{table}: the columns have several levels; give each one name",
            f"{table}: у столбцов несколько уровней; дайте каждому одно имя",
            table,
        )
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    columns = [(name, frame.index.get_level_values(name)) for name in levels]
    columns = [(str(name), values) for name, values in [*columns, *frame.items()]]
    try:
        import pyarrow
    except ImportError:
        return _of_columns(table, [(name, _objects(values)) for name, values in columns])
    infer_dtype = sys.modules["pandas"].api.types.infer_dtype
    arrays, naive = [], []
    for name, values in columns:
        # Arrow would give mixed objects one type, and so take a time with no zone for UTC.
        is_mixed = values.dtype == object and infer_dtype(values) != "string"
        try:
            array = None if is_mixed else pyarrow.array(values, from_pandas=True)
        except (pyarrow.ArrowException, TypeError):
            array = None
        if array is None or isinstance(array.type, pyarrow.BaseExtensionType):
            texts, is_naive = _texts(table, name, _objects(values))
            array = pyarrow.array(texts, pyarrow.large_string())
            naive += [name] * is_naive
        arrays.append(array)
    content, more = _of_arrow(table, pyarrow.table(arrays, [name for name, _ in columns]))
    return content, naive + more


def _objects(values: Any) -> Any:
    # As Python's floats, single-precision ones would gain digits.
    return values.to_numpy() if str(values.dtype).lower() == "float32" else values.tolist()


def _columns(table: str, frame: object) -> list[tuple[str, Iterable[object]]]:
    if isinstance(frame, list | tuple) and all(isinstance(row, Mapping) for row in frame):
        names = dict.fromkeys(name for row in frame for name in row)
        return [(str(name), [row.get(name) for row in frame]) for name in names]
    if not isinstance(frame, Mapping):
        # Dask and others call theirs DataFrame too.
        library = type(frame).__module__.partition(".")[0]
        found = f"{library}.{type(frame).__name__}".removeprefix("builtins.")
        raise wrong_type(found, *_TABLE_REMEDY, table)
    for name, values in frame.items():
        if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
            remedy = ("give a list with a value for each row", "задайте список значений по строкам")
            raise wrong_type(type(values).__name__, *remedy, table, str(name))
    return [(str(name), values) for name, values in frame.items()]


def _of_columns(table: str, columns: list[tuple[str, Iterable[object]]]) -> tuple[bytes, list[str]]:
    read = [(name, *_texts(table, name, values)) for name, values in columns]
    if len({len(texts) for _, texts, _ in read}) > 1:
        lengths = ", ".join(f"{name} {len(texts)}" for name, texts, _ in read)
        raise refusal(
            f"{table}: the columns differ in length ({lengths}); give each a value for every row",
            f"{table}: столбцы разной длины ({lengths}); задайте значения для всех строк",
            table,
        )
    out = io.StringIO()
    csv.writer(out).writerows(zip(*([name, *texts] for name, texts, _ in read), strict=True))
    return out.getvalue().encode(), [name for name, _, is_naive in read if is_naive]


def _texts(table: str, column: str, values: Iterable[object]) -> tuple[list[str], bool]:
    """Also says whether any value is a time with no zone."""
    texts, is_naive = [], False
    for row, given in enumerate(values):
        value = given if type(given) in (str, int, float, Decimal) else plain(given)
        if isinstance(value, str | int | uuid.UUID):
            texts.append(str(value))
        elif isinstance(value, Decimal):
            texts.append("" if value.is_nan() else _unambiguous(decimal_text(value)))
        elif isinstance(value, numbers.Real):
            texts.append(_unambiguous(_native.float_text(float(value))))
        elif isinstance(value, datetime.date | datetime.time):
            is_naive |= isinstance(value, datetime.datetime) and value.utcoffset() is None
            texts.append(value.isoformat())
        elif value is None:
            texts.append("")
        else:
            found = type(value).__name__ + say(f" (row {row})", f" (строка {row})")
            message = str(wrong_type(found, *_COLUMN_REMEDY, table, column))
            raise InputTypeError([Fault(message, table, row, column)])
    return texts, is_naive


def _unambiguous(number: str) -> str:
    """Beside text with decimal commas, 1.125 would be read as 1125, and 1.1250 is not."""
    whole, _, decimals = number.lstrip("-").partition(".")
    return f"{number}0" if len(whole) <= 3 and len(decimals) == 3 else number


def decimal_text(value: Decimal) -> str:
    return format(value, "f") if abs(value.adjusted()) < 40 else str(value)


def _warn_of_naive_times(table: str, column: str) -> None:
    # The only other times are delivery days, which have no zone.
    if "submitted" in column.lower() or "подачи" in column.lower():
        message = say(
            f"{table}, column {column}: the times have no time zone, and are read as market time"
            " (utc_offset); give them their zone, as with tz_localize or replace_time_zone",
            f"{table}, столбец {column}: время без часового пояса читается как время рынка"
            " (utc_offset); задайте пояс, например через tz_localize или replace_time_zone",
        )
        warn(InputWarning(Fault(message, table, column=column)))
