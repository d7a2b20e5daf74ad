# ./run and `verhulst reproduce` use this. Snakemake's default scheduler calls a solver that is not built for Apple silicon.
scheduler: greedy
# Not `code`, which goes by a script's date. The jobs' receipts cover the scripts.
rerun-triggers: [mtime, params, input]
