"""Tell what kind of data was given, and hand it to its reader."""

import os
import re
from collections.abc import Mapping
from typing import Any

from semialg.base.errors import InputError
from semialg.readers.cells import Cells
from semialg.readers.files import table_from_file, table_from_json
from semialg.readers.objects import from_array, from_dict, from_nested
from semialg.readers.options import Options


def read_cells(data: Any, options: Options) -> Cells:
    if isinstance(data, Cells):
        return data.validated()
    if isinstance(data, Mapping):
        return from_dict(data, options.shape)
    if not isinstance(data, (str, os.PathLike)):
        return from_array(data)
    if not isinstance(data, str) or _names_a_file(data):
        return table_from_file(data, options)
    return table_from_json(data) if data.lstrip().startswith("[") else _from_literal(data)


def _names_a_file(text: str) -> bool:
    if text == "-" or os.path.exists(text) or re.search(r"\.[a-z]{3,4}$", text, re.I):
        return True
    # Without a separator, a word is a file that is missing and a number is a 1x1 table.
    return not re.search(r"[,;\n\[]", text) and bool(re.match(r"[~./\\]*[^\W\d]", text))


def _from_literal(text: str) -> Cells:
    if not text.strip():
        raise InputError("the data is blank; write a table such as '1/4,?;?,0.04', or name a file")
    return from_nested([row.split(",") for row in re.split(r";\s*|\n", text.strip())])
