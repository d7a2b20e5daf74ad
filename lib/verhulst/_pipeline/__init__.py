"""The steps that the Snakefile runs. Not for use from other programs."""
