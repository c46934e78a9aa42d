"""The one error that users see."""

from collections.abc import Iterable


class XlbipError(Exception):
    """A failure told in the planner's terms: what is wrong, where, and the remedy."""

    def __init__(self, code: str, message: str, cells: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.cells = tuple(cells)

    def __reduce__(self) -> tuple[type["XlbipError"], tuple[str, str, tuple[str, ...]]]:
        return type(self), (self.code, self.message, self.cells)


def unexpected(error: Exception) -> XlbipError:
    """What a front end shows in place of a traceback."""
    return XlbipError(
        "internal",
        f"xlbip failed unexpectedly ({type(error).__name__}: {error}). Please report this. "
        "Setting the environment variable XLBIP_DEBUG to 1 shows the details.",
    )
