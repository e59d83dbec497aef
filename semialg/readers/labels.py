"""Labels: when two are the same, and what their form says about the lines that they name."""

import re
import unicodedata
from collections.abc import Sequence

from semialg.base.errors import quoted
from semialg.readers.cells import Cells
from semialg.readers.doubts import warn

_NUMBERED = re.compile(r"(\D*?)([0-9]+(?:\.[0-9]+)?|(?:^|(?<=[ _]))[^\W\d_])(\W*)")
# In lower case and without accents. The second kind can name a category too.
_TOTAL = re.compile(
    r"\W*(?:(?:grand|row|col|column|sub|marginal)\W?)?(?:tota+l(?:s|e|i|es|ais|t)?|totaux|sums?"
    r"|summ[ae]|somm[ae]|s[ou]ma|ins?gesamt|gesamt(?:summe|ergebnis)?|razem|ogołem|celkem|spolu"
    r"|yhteensa|osszesen|toplam|jumlah|ukupno|итого|всего|разом|усього|συνολο|合计|合計|总计|總計|総計|計"
    r"|합계|총계|المجموع|סה\W?כ|σ|∑)(?:\s+(?:general|geral|generale|\(.*\)))?\W*"
)
_PERHAPS_TOTAL = re.compile(
    r"\W*(?:all|alle|overall|both|combined|margins?|marginals?|ensemble|tou[st]|tod[oa]s|tutti"
    r"|zusammen|i alt|все|全体|전체|.*\b(?:totals?|sum)\b.*)\W*"
)
_CLASS = re.compile(r"[<>≤≥]=? ?[0-9.]+|[0-9.]+ ?(?:\+|[-–] ?[0-9.]+|(?:or|and) \w+)")


def same_form(label: str) -> str:
    """Unicode can write an accented letter in two ways, which look alike and are one label."""
    return unicodedata.normalize("NFC", label)


def folded(label: str) -> str:
    """Without its case and its spacing."""
    return re.sub(r"[\s\u200b-\u200d\ufeff]", "", unicodedata.normalize("NFKC", label).casefold())


def _plain(label: str) -> str:
    letters = unicodedata.normalize("NFKD", label[:60].casefold())
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))


def names_a_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(_plain(label)))


def may_name_a_total(label: str) -> bool:
    return bool(_PERHAPS_TOTAL.fullmatch(_plain(label)))


def names_a_class(label: str) -> bool:
    """Whether it is a word that belongs among numbers as labels, such as 3+, 5-9 or Total."""
    return bool(_CLASS.fullmatch(label)) or names_a_total(label) or may_name_a_total(label)


def is_series(labels: Sequence[str]) -> bool:
    """Whether they differ only in a number or a single letter, as a, b, c or "wave 1", "wave 2"."""
    matches = [_NUMBERED.fullmatch(label[-60:]) for label in labels]
    forms = {match and (match[1], match[2][0].isdigit(), match[2].isupper()) for match in matches}
    return len(forms) == 1 and None not in forms


def warn_of_near_repeats(table: Cells) -> None:
    for labels in filter(None, table.labels or ()):
        seen: dict[str, str] = {}
        for label in labels:
            if (key := folded(label)) in seen and key:
                other = seen[key]
                warn(
                    f"the label {quoted(label)} stands twice, and is read as two lines"
                    if same_form(other) == same_form(label)
                    else f"the labels {quoted(other)} and {quoted(label)} differ only in case or "
                    "spacing, and are read as two lines"
                )
                break
            seen[key] = label
