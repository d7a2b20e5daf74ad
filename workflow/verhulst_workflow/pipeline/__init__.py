"""Run the notebooks, decide what is up to date, and compare and store their results."""
