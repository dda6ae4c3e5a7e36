"""Clears the day-ahead auction of the Eurasian Economic Union's common electricity market.

>>> case = crossclear.read_case("day")  # or crossclear.Case(...) from data frames
>>> result = crossclear.clear(case.replace(capacity=frame), prove=True)
>>> result.deals.to_pandas()
"""

from . import _native, national
from ._audit import Explanation, Finding, Verdict, explain, verify
from ._case import Case, read_case
from ._errors import (
    BaseWarning,
    ConstraintError,
    Error,
    Fault,
    InputError,
    InputTypeError,
    InputWarning,
    RejectedBidWarning,
    ResultWarning,
    SolverError,
    set_language,
)
from ._generate import generate
from ._result import Result, clear, read_result
from ._settle import settle
from ._study import StudyResult, study
from ._table import Table

__version__: str = _native.VERSION

__all__ = [
    "BaseWarning",
    "Case",
    "ConstraintError",
    "Error",
    "Explanation",
    "Fault",
    "Finding",
    "InputError",
    "InputTypeError",
    "InputWarning",
    "RejectedBidWarning",
    "Result",
    "ResultWarning",
    "SolverError",
    "StudyResult",
    "Table",
    "Verdict",
    "clear",
    "explain",
    "generate",
    "national",
    "read_case",
    "read_result",
    "set_language",
    "settle",
    "study",
    "verify",
]
