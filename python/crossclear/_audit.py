"""Checking a result, and explaining a bid."""

import html
import json
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any

from ._case import Case
from ._errors import Language, is_russian, wrong_type
from ._options import Solving, StrPath, as_path, check_number
from ._result import Result, case_of_result


@dataclass(frozen=True, repr=False)
class Words:
    """Shown as the command prints it."""

    text: str

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self.text)}</pre>"


@dataclass(frozen=True)
class Finding:
    """One fault in a result."""

    rule: str
    hour: int | None
    message: str


@dataclass(frozen=True, repr=False)
class Verdict(Words):
    """What `verify` found. It is true if the result keeps every rule."""

    is_valid: bool
    is_proven: bool
    """Whether it is also proven to have the greatest welfare in every hour."""
    unproven_hours: list[int]
    findings: list[Finding]

    def __bool__(self) -> bool:
        return self.is_valid


@dataclass(frozen=True, repr=False)
class Explanation(Words):
    """What became of a bid, and why."""

    data: dict[str, Any]
    """As the command's `--json` gives it, with decimals as text."""


def verify(case: Case | StrPath, result: Result | StrPath) -> Verdict:
    """Checks a result or its folder against a case, exactly and with no solver."""
    with (
        result._folder()
        if isinstance(result, Result)
        else nullcontext(as_path("result", result)) as folder
    ):
        case = case_of_result(case, folder)
        with case._sources.blamed():
            is_valid, is_proven, unproven, findings, text = case._day().verify(folder)
    return Verdict(text, is_valid, is_proven, unproven, [Finding(*one) for one in findings])


def explain(
    result: Result,
    bid: str,
    hour: int | None = None,
    *,
    participant: str | None = None,
    time_limit: float = 600,
    lang: Language | None = None,
) -> Explanation:
    """Explains a bid in one hour or in all, with the price at which it would trade.

    That gives other bids away. With `participant`, it is only what that bid's owner may see.
    """
    if not isinstance(result, Result):
        remedy = ("give what clear or read_result returned", "задайте итог clear или read_result")
        raise wrong_type(type(result).__name__, *remedy, "result")
    if hour is not None:
        check_number("hour", hour, 0, most=25)
    owner = None if participant is None else str(participant)
    with result.case._sources.blamed():
        text, data = result._clearing.explain(
            str(bid), hour, owner, Solving(time_limit=time_limit), is_russian(lang)
        )
    return Explanation(text, json.loads(data))
