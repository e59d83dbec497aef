"""The ways to end without an answer. "Not completable" is an answer, so it is not here."""

from typing import Any

from semialg.base.pickling import Portable


class SemialgError(Portable, Exception):
    """Any failure that semialg explains in one line.

    >>> import semialg as sa
    >>> issubclass(sa.InputError, sa.SemialgError)
    True
    """

    exit_status: int

    def __getstate__(self) -> dict[str, Any]:
        return {"args": self.args, **vars(self)}


class InputError(SemialgError, ValueError):
    """Bad input. The message names the cause and the place.

    >>> import semialg as sa
    >>> sa.Pattern("xx/x")
    Traceback (most recent call last):
    semialg.base.errors.InputError: ragged picture: row 2 has length 1, but row 1 has length 2
    """

    exit_status = 2


class GaveUpError(SemialgError):
    """The input is sound but no answer was reached. This never means "no".

    >>> import semialg as sa
    >>> sa.GaveUpError.exit_status
    3
    """

    exit_status = 3


class LimitError(GaveUpError):
    """The work would pass a limit, which `limits` can raise.

    >>> import semialg as sa
    >>> sa.Pattern("99999999x99999999:diag")
    Traceback (most recent call last):
    semialg.base.errors.LimitError: the shape 99999999x99999999 has 199,999,998 slices, ...
    """


class PartialAnswerError(GaveUpError):
    """No whole answer was reached, but `partial` gives the part that can be proved."""

    def partial(self) -> Any:
        raise NotImplementedError


class UndecidedError(GaveUpError):
    """An undecided result was used as if it were a yes or a no.

    >>> import semialg as sa
    >>> issubclass(sa.UndecidedError, sa.GaveUpError)
    True
    """


class PartialWarning(UserWarning):
    """The call gave a result, but less than it seems to promise.

    >>> import semialg as sa, warnings
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     samples = list(sa.completions("1/9,?,?"))
    >>> caught[0].category is sa.PartialWarning
    True
    """


class ReadingWarning(UserWarning):
    """Data was read, but something in it suggests that it was meant otherwise.

    >>> import semialg as sa, warnings
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     table = sa.read_table("yes,a,1;Yes,b,2", long=True)
    >>> caught[0].category is sa.ReadingWarning
    True
    """


class SmallCountWarning(UserWarning):
    """A p-value comes from a law for large counts, and some fitted counts are small.

    >>> import semialg as sa, warnings
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     result = sa.fit("3,1;1,3")
    >>> caught[0].category is sa.SmallCountWarning
    True
    """


def quoted(value: object, width: int = 40) -> str:
    """A user's value for a message: short, and on one line."""
    try:
        text = str(value)
    except ValueError:  # Python does not print an integer of thousands of digits.
        text = "a huge number"
    return repr(text if len(text) <= width else text[: width - 3] + "...")
