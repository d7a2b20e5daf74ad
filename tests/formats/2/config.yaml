# The notebooks that ./run executes. Each writes to figures/<key>/.
#
# A notebook's cell tagged "parameters" holds the authors' choices. To change one, name it here:
#
#   batista:
#     file: notebooks/01_batista_final_size.ipynb
#     parameters:
#       end: "2020-02-20"
#
# The figures then follow your values, and the ledger keeps the paper's. Put text in quotes.
notebooks:
  batista:
    file: notebooks/01_batista_final_size.ipynb
  pelinovsky2020:
    file: notebooks/02_pelinovsky_logistic.ipynb
  pelinovsky2022:
    file: notebooks/03_pelinovsky_gompertz.ipynb
  cherniha:
    file: notebooks/04_cherniha_cases_and_deaths.ipynb
  postnikov:
    file: notebooks/05_postnikov_multilogistic.ipynb
  hindsight:
    file: notebooks/06_hindsight.ipynb
  your_outbreak:
    file: notebooks/07_your_outbreak.ipynb

# How many Snakemake jobs ./run world is split into. The scores do not depend on it.
world_jobs: 20
