"""One article over a grid of its parameters: `plan` lists the runs, `run` makes one, and `summary` compares them."""
