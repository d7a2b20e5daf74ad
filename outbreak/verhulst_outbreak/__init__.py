"""The tool for your own counts: from a file to a series, to forecasts and to a report. Import it through `verhulst`."""
