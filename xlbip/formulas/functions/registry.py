"""The table of functions. Each takes the context, then its arguments unevaluated."""

import inspect
from collections.abc import Callable
from typing import TypeVar

from xlbip.formulas.syntax import Constant
from xlbip.formulas.values import Value

F = TypeVar("F", bound=Callable[..., Value])

#: By name: the function, and the least and the most arguments that it takes.
FUNCTIONS: dict[str, tuple[Callable[..., Value], int, int]] = {}
OMITTED = Constant(None)


def excel(*names: str) -> Callable[[F], F]:
    def register(function: F) -> F:
        code = function.__code__
        named = code.co_argcount - 1
        most = 255 if code.co_flags & inspect.CO_VARARGS else named
        for name in names:
            FUNCTIONS[name] = function, named - len(function.__defaults__ or ()), most
        return function

    return register
