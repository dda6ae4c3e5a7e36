"""Another solver's volumes as a full result."""

import os
import tempfile
from pathlib import Path

from ._case import Case, as_case
from ._errors import FileFaults
from ._frames import Frame
from ._options import Solving, StrPath
from ._result import Result, warn_of_rejections
from ._sources import Sources


def settle(case: Case | StrPath, allocations: Frame | StrPath) -> Result:
    """Works out the prices, deals and outcomes of a table of `hour, bid, route, volume`.

    Volumes that break a constraint raise a `ConstraintError`. Every hour is only feasible: compare
    the table `hours` with that of `clear` to see how far it is from the best.
    """
    case = as_case(case)
    with tempfile.TemporaryDirectory(prefix="crossclear-") as scratch:
        sources, file = Sources(), Path(scratch, "allocations.csv")
        if isinstance(allocations, str | os.PathLike):
            file = Path(allocations)
        else:
            sources = sources.with_frame("allocations", allocations)
            file.write_bytes(sources.files[file.name])

        def shortened(text: str) -> str:
            return text.replace(scratch + os.sep, "")

        with sources.blamed():
            try:
                clearing, warnings = case._day().settle(file)
            except FileFaults as error:
                faults, *rest = error.args
                faults = [(shortened(f[0]), f[1] and shortened(f[1]), *f[2:]) for f in faults]
                raise FileFaults(faults, *rest) from None
    sources.warn(map(shortened, warnings))
    result = Result(case, clearing, Solving())
    warn_of_rejections(result)
    return result
