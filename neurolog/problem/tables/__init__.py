"""Tables as spreadsheets save them, read as problems."""
