"""Your own outbreak: from a file to a series, and from a series to a forecast."""
