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
