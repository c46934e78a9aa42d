"""The reader and the writer of saved .xlsx and .xlsm files."""
