# Snakemake reads this on every run. Its default scheduler calls a solver that is not built for Apple silicon.
scheduler: greedy
