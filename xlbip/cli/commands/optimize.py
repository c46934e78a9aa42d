"""The optimize command."""

from xlbip.actions import optimize as optimizing
from xlbip.cli.execute import execute
from xlbip.cli.options import Common, with_common


@with_common
def optimize(common: Common) -> None:
    """Write the plain optimum, however much it changes."""
    execute(optimizing.optimize, common)


COMMANDS = [optimize]
