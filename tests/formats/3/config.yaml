# The notebooks that ./run executes. Each writes to figures/<key>/.
# To run one on other values, add an experiment below. Put text in quotes.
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

# ./run first_waves writes to build/experiments/first_waves/, and ./run alone leaves these out.
# A notebook's cell tagged "parameters" lists what can be set. docs/experiments.md says more.
experiments:
  # How early was Batista's estimate near the truth?
  first_waves:
    notebook: batista
    parameters:
      counts: data/counts/pelinovsky2022.csv
    vary:
      region: [
        Australia, Austria, Belgium, Brazil, Canada, China, Czechia, Denmark, France, Germany, Ireland, Italy, Japan,
        Mexico, Netherlands, Norway, Serbia, South Korea, Spain, Switzerland, Turkey, United Kingdom, United States,
      ]
      end: ["2020-02-10", "2020-03-01", "2020-03-20", "2020-03-30", "2020-04-09", "2020-04-19", "2020-05-04", "2020-05-24"]
    plot: {x: share_counted, y: estimate_over_truth}

# How many Snakemake jobs ./run world is split into. The scores do not depend on it.
world_jobs: 20
