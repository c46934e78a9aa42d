"""One module per method, with its `BUTTONS` and `FUNCTIONS`."""
