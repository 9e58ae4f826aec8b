"""Warnings about a signal."""

import warnings
from collections.abc import Iterable


class QualityWarning(UserWarning):
    """Something to know before trusting the numbers.

    Attributes:
        code: Its kind, such as "clipping". The text starts with it, in brackets.
        channels: The numbers of the channels that it applies to. Empty for all.
        level: "note", "caution" or "fault". A note is kept with the results, and never raised.
    """

    def __init__(
        self, text: str, code: str = "", channels: Iterable[int] = (), level: str = "caution"
    ) -> None:
        super().__init__(text)
        self.code = code
        self.channels = tuple(channels)
        self.level = level


def warn_caller(found: Iterable[QualityWarning]) -> None:
    """Points at the line that called the function which calls this."""
    for warning in found:
        if warning.level != "note":
            warnings.warn(warning, stacklevel=3)
