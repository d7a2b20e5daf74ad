"""./run world and ./run calibration: the rules that need the world file. ./run alone downloads nothing."""

WORLD = "build/downloads/countries-aggregated.csv"
PARTS = int(config.get("world_jobs", 20))


localrules:
    download, world, world_scores, calibration


rule world:
    input: "build/world/summary.csv"


rule download:
    output: WORLD
    script: "../verhulst_workflow/download.py"


rule world_part:
    input: world=WORLD, library=LIBRARY
    output: "build/world/part_{number}_of_{parts}.csv"
    resources: mem_mb=1000, runtime=60
    script: "../verhulst_workflow/world.py"


rule world_scores:
    input: expand(rules.world_part.output, number=range(PARTS), parts=PARTS)
    output: scores="build/world/scores.csv", summary="build/world/summary.csv"
    script: "../verhulst_workflow/world.py"


rule calibration:
    """Learn the weights of the forecaster and the outlook again. docs/forecasting.md says how to adopt them."""
    input:
        world=WORLD,
        countries=["data/hindsight_countries.txt", "data/hub_countries.txt"],
        library=LIBRARY,
    output:
        forecaster=update("build/calibration/calibration.json"),
        outlook=update("build/calibration/remainder.json"),
    script: "../verhulst_workflow/calibrating.py"
