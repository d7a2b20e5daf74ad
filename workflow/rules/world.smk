"""./run world and ./run calibration: the rules that need the world file. ./run alone downloads nothing."""

WORLD = "build/downloads/countries-aggregated.csv"
COUNTRIES = ["data/hindsight_countries.txt", "data/hub_countries.txt"]
PARTS = int(config.get("world_jobs", 20))


localrules:
    download, world, world_scores, calibration


rule world:
    input: "build/world/summary.csv"


rule download:
    output: WORLD
    script: "../scripts/download.py"


rule world_part:
    input: unpack(lambda w: by_content(f"world_part/{w.number}_of_{w.parts}", [], LIBRARY + WORKFLOW)), world=WORLD
    output: "build/world/part_{number}_of_{parts}.csv"
    resources: mem_mb=1000, runtime=60
    script: "../scripts/world_part.py"


rule world_scores:
    input:
        unpack(lambda wildcards: by_content("world_scores", COUNTRIES, WORKFLOW)),
        parts=expand(rules.world_part.output, number=range(PARTS), parts=PARTS),
    output: scores="build/world/scores.csv", summary="build/world/summary.csv"
    script: "../scripts/world_scores.py"


rule calibration:
    """Learn the weights of the forecaster and the outlook again. docs/forecasting.md says how to adopt them."""
    input:
        unpack(lambda wildcards: by_content("calibration", COUNTRIES, LIBRARY + WORKFLOW)),
        world=WORLD,
    output:
        forecaster=update("build/calibration/calibration.json"),
        outlook=update("build/calibration/remainder.json"),
    script: "../scripts/calibration.py"
