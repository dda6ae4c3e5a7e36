"""A table of exact values, for any library of frames."""

import datetime
import html
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from . import _native

if TYPE_CHECKING:
    import pandas
    import polars
    import pyarrow

_ROWS_SHOWN = 10
_PARSERS: dict[str, Callable[[str], object]] = {
    "text": str,
    "integer": int,
    "decimal": Decimal,
    "date": datetime.date.fromisoformat,
    "time": datetime.datetime.fromisoformat,
    "flag": lambda text: text == "true",
}


class Table:
    """The rows and columns of one CSV file. Numbers are exact, unless `floats` is asked for.

    Any library that takes Arrow's C stream takes it, as `Case` does.
    """

    def __init__(self, name: str, native: _native.Table) -> None:
        self.name = name
        self._native = native

    @property
    def columns(self) -> list[str]:
        return [name for name, _, _ in self._native.headings()]

    def __len__(self) -> int:
        return self._native.row_count()

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._native.__arrow_c_stream__(requested_schema)

    def to_pandas(self, *, floats: bool = False) -> "pandas.DataFrame":
        """Decimals have an Arrow dtype, or are `Decimal` objects where pyarrow is not installed."""
        import pandas

        try:
            import pyarrow
        except ImportError:
            return self._to_pandas_alone(floats)

        def dtype(kind: Any) -> Any:
            return pandas.ArrowDtype(kind) if pyarrow.types.is_decimal(kind) else None

        table = self.to_arrow(floats=floats)
        frame = table.to_pandas(types_mapper=dtype, date_as_object=False, use_threads=False)
        for name, column in zip(table.column_names, table.columns, strict=True):
            if column.null_count and pyarrow.types.is_integer(column.type):
                frame[name] = frame[name].astype("Int64")
        return frame

    def to_polars(self, *, floats: bool = False) -> "polars.DataFrame":
        import polars

        return polars.DataFrame(self._stream(floats))

    def to_arrow(self, *, floats: bool = False) -> "pyarrow.Table":
        import pyarrow

        return pyarrow.table(self._stream(floats))

    def to_dicts(self, *, floats: bool = False) -> list[dict[str, Any]]:
        """A dict for each row. It needs no library."""
        names, rows = self.columns, zip(*self._values(floats), strict=True)
        return [dict(zip(names, row, strict=True)) for row in rows]

    def _stream(self, floats: bool) -> _native.Table:
        return self._native.as_floats() if floats else self._native

    def _values(self, floats: bool) -> list[list[Any]]:
        parsers = _PARSERS | ({"decimal": float} if floats else {})
        columns = zip(self._native.headings(), self._native.texts(len(self)), strict=True)
        return [
            [parsers[kind](text) if text else None for text in texts]
            for (_, kind, _), texts in columns
        ]

    def _to_pandas_alone(self, floats: bool) -> "pandas.DataFrame":
        import pandas

        columns = {}
        for (name, kind, _), values in zip(
            self._native.headings(), self._values(floats), strict=True
        ):
            dtypes = {
                "integer": "Int64" if None in values else "int64",
                "decimal": "float64" if floats else "object",
                "date": "datetime64[ms]",
            }
            columns[name] = pandas.Series(values, dtype=dtypes.get(kind))
        return pandas.DataFrame(columns)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Table):
            return NotImplemented
        mine, theirs = self._native.texts(len(self)), other._native.texts(len(other))
        return self.columns == other.columns and mine == theirs

    __hash__ = None  # type: ignore[assignment]

    def __reduce__(self) -> tuple[object, ...]:
        return from_texts, (self.name, self._native.headings(), self._native.texts(len(self)))

    def _head(self) -> list[Sequence[str]]:
        more = [["…"] * len(self.columns)] * (len(self) > _ROWS_SHOWN)
        return [self.columns, *zip(*self._native.texts(_ROWS_SHOWN), strict=True), *more]

    def __repr__(self) -> str:
        return f"<Table {self.name}: {len(self)} rows>\n{as_text(self._head())}"

    def _repr_html_(self) -> str:
        return f"<p>{html.escape(self.name)}: {len(self)} rows</p>{as_html(self._head())}"


class HasTables:
    """Offers each of its `tables` as an attribute."""

    tables: dict[str, Table]

    def __getattr__(self, name: str) -> Table:
        # Unpickling asks for names before there are any tables.
        if name.startswith("_") or name == "tables":
            raise AttributeError(name)
        if name not in self.tables:
            raise AttributeError(f"there is no table {name}, only {', '.join(self.tables)}")
        return self.tables[name]

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *self.tables]


def from_texts(name: str, headings: list[tuple[str, str, int]], texts: list[list[str]]) -> Table:
    return Table(name, _native.Table(headings, texts))


def as_text(rows: Sequence[Sequence[str]]) -> str:
    """Control characters in users' text are spelt out."""
    cells = [[cell if cell.isprintable() else repr(cell)[1:-1] for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def as_html(rows: Sequence[Sequence[str]], *, has_header: bool = True) -> str:
    def line(row: Sequence[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) + "</tr>"

    lines = (line(row, "th" if has_header and not at else "td") for at, row in enumerate(rows))
    # The classes keep a notebook from taking text between dollar signs for a formula.
    return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(lines)}</table>'
