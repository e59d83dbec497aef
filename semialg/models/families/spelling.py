"""The ways to name a model on the command line, and as ``model=``."""

import os
import re
from collections.abc import Collection, Iterable, Sequence
from difflib import get_close_matches

from semialg.base.arguments import require_type
from semialg.base.errors import InputError, quoted
from semialg.base.files import PathLike, path_text, user_path
from semialg.base.shapes import Shape
from semialg.models.families import files
from semialg.models.families.formulas import read_margins
from semialg.models.families.hierarchical import Hierarchical, maximal
from semialg.models.families.iid import Iid
from semialg.models.families.model import Model
from semialg.models.families.ranks import INDEPENDENCE, Mixture
from semialg.models.families.symmetry import QuasiSymmetry, Symmetry
from semialg.readers.doubts import warn

NAMED = {model.family: model for model in (INDEPENDENCE, Iid(), Symmetry(), QuasiSymmetry())}

_FILE = re.compile(r"\.(mat|mod)(\.gz)?$", re.IGNORECASE)
_CHOICES = (
    f"give {', '.join(NAMED)}, mixture:R, margins such as 13,23, a formula, or a .mat or .mod file"
)


def read_model(spelling: PathLike, shape: Shape, axis_names: Sequence[str]) -> Model:
    """The model for tables of this shape.

    >>> [read_model(x, (2, 2, 2), "ABC") for x in ("iid", "A*B + C", "~(1+2+3)^2 - 1:3", "1,2,3")]
    [iid, 12,3, 12,23, independence]
    """
    wanted = "a model is a string such as 'iid', a file, or a value"
    require_type(spelling, (str, os.PathLike), wanted, "for a matrix A, give LogLinear(A)")
    if not isinstance(spelling, str) or _FILE.search(spelling):
        return _from_file(spelling, shape)
    text = spelling.strip()
    if (name := re.sub("[ _]", "-", text.lower())) in NAMED:
        return NAMED[name]
    names_an_axis = any(word in axis_names for word in re.findall(r"\w+", text))
    if re.match(r"mixtures?\b|mixture\d", name) and not names_an_axis:
        if not (terms := re.fullmatch(r"mixture *: *(\S+)", text.lower())):
            raise InputError(f"give the number of terms as in mixture:2, not {quoted(text)}")
        return Mixture(terms[1])  # type: ignore[arg-type]
    if name == "quasi-independence":
        raise InputError(
            "quasi-independence is the default model, on a table with unobserved cells; leave out "
            "--model, and mark them by ? or --unobserved"
        )
    if re.fullmatch(r"([^\W\d][\w-]*)?", text) and text not in axis_names:
        meant = [f"; did you mean {x}?" for x in get_close_matches(name, NAMED, 1, 0.6)]
        raise InputError(f"unknown model {quoted(text)}{meant[0] if meant else f'; {_CHOICES}'}")
    if os.path.isfile(text) and not re.fullmatch("[0-9,]+", text) and text not in axis_names:
        raise InputError(f"the name of a model's file ends in .mat or .mod, unlike {quoted(text)}")
    return _hierarchical(read_margins(text, len(shape), axis_names), shape)


def _hierarchical(margins: Iterable[Collection[int]], shape: Shape) -> Model:
    largest = maximal(margins)
    is_independence = largest == tuple((axis,) for axis in range(1, len(shape) + 1))
    return INDEPENDENCE if is_independence else Hierarchical(largest)


def _from_file(path: PathLike, shape: Shape) -> Model:
    try:
        if files.is_model_file(path):
            return _hierarchical(files.read_model_file(path, shape), shape)
        (model := files.read_matrix(path)).require_shape(shape)
        if user_path(path).with_suffix(".mod").is_file():
            warn(
                f"if 4ti2's genmodel wrote {path_text(path)}, give the .mod file instead: it runs "
                "through the cells with the first index fastest, and here the last is"
            )
        return model
    except InputError as error:
        raise InputError(f"{path_text(path)}: {error}") from None
