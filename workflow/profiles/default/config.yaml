# ./run and `verhulst reproduce` use this. Snakemake's default scheduler calls a solver that is not built for Apple silicon.
scheduler: greedy
