"""A column's name as plain words, whatever its style."""

import re


def words_of(name: str) -> str:
    """For example "last payment on", from `LastPaymentOn` or `last_payment.on`."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", str(name))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", parted.casefold()))


def compact(name: str) -> str:
    """The words without spaces."""
    return words_of(name).replace(" ", "")
