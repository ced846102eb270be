"""Folders of results, and the tables in them."""

from __future__ import annotations

import shutil
import tempfile
import weakref
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

TEXT_COLUMNS = ("group", "target", "line", "area", "error")


class Scratch:
    """A temporary folder that lasts as long as this object."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="jostle-"))
        weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)


def read_csv(file: Path, **options: Any) -> pd.DataFrame:  # noqa: ANN401
    # Importing pandas takes longer than many a run.
    import pandas as pd

    # Later releases read every digit without being asked, and warn if they are.
    if [int(part) for part in pd.__version__.split(".")[:2]] < [3, 1]:
        options["float_precision"] = "round_trip"
    table: pd.DataFrame = pd.read_csv(file, **options)
    return table


def read_table(file: Path) -> pd.DataFrame:
    # A group may be called `NA` or `7`.
    table = read_csv(file, dtype=dict.fromkeys(TEXT_COLUMNS, str), keep_default_na=False, na_values=[""])
    for column in table.columns.intersection(list(TEXT_COLUMNS)):
        # This mark only keeps a spreadsheet from taking a name for a formula.
        table[column] = table[column].str.replace(r"^'(?= *[=+\-@\t\r])", "", regex=True)
    return table
