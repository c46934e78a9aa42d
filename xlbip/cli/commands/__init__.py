"""One module per method. Each lists its functions, or Typer groups, in `COMMANDS`."""
