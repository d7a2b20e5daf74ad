"""The code that runs, compares, stores and prints the notebooks. The scripts and rules in workflow/ call it."""
