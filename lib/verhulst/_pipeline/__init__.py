"""What runs things: the command, the report, and the steps of the Snakefile."""
