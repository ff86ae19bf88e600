"""Find the date on which a loan was granted, from which the other dates are counted."""

import re

import pandas as pd

from p2prisk.portfolio.book.names import words_of

_GRANTING = re.compile(
    r"appl(y|ied|ication)|grant|issue d|^issued?$|originat|disburs|fund(ed|ing)|approv|listing"
    r"|^loan (start )?date|^date$|antrag|借款|放款|申请"
)
_EARLIER = re.compile(
    r"birth|born|dob|geburt|nasc|naiss|since|first|earliest|oldest|found|incorporat|establish"
    r"|employ|hire|regist|open|last|previous|出生"
)
_LONGEST_BOOK = pd.Timedelta(days=15 * 365)


def granting_date(table: pd.DataFrame) -> str | None:
    """The column that dates the loans themselves, if there seems to be one.

    It is nearly complete, and is named so, or else spans no more years than a book does. Of
    several it is the fullest, and then the earliest, so that a later one shows as such.
    """
    found = []
    for name, dates in table.select_dtypes(["datetime", "datetimetz"]).items():
        words, known = words_of(str(name)), dates.dropna().dt.tz_localize(None)
        if len(known) < 0.95 * len(dates) or _EARLIER.search(words):
            continue
        named = bool(_GRANTING.search(words))
        if named or known.quantile(0.99) - known.quantile(0.01) <= _LONGEST_BOOK:
            found.append((not named, -len(known), known.median(), str(name)))
    return min(found)[-1] if found else None
