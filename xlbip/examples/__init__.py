"""The workbooks that come with xlbip."""
