"""Folders of results, and the tables in them."""

from __future__ import annotations

import shutil
import tempfile
import weakref
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

TEXT_COLUMNS = ("group", "target", "line", "area", "error")


class Scratch:
    """A temporary folder that lasts as long as this object."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="jostle-"))
        weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)


def read_table(file: Path) -> pd.DataFrame:
    # Importing pandas takes longer than many a run.
    import pandas as pd

    # A group may be called `NA` or `7`.
    types = dict.fromkeys(TEXT_COLUMNS, str)
    table = pd.read_csv(
        file, dtype=types, keep_default_na=False, na_values=[""], float_precision="round_trip"
    )
    for column in table.columns.intersection(list(TEXT_COLUMNS)):
        # This mark only keeps a spreadsheet from taking a name for a formula.
        table[column] = table[column].str.replace(r"^'(?= *[=+\-@\t\r])", "", regex=True)
    return table
