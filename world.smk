"""./run world and ./run calibration: the rules that need the world file. ./run alone downloads nothing."""

WORLD = "build/downloads/countries-aggregated.csv"
PARTS = config.get("world_jobs", 20)


localrules:
    download, world, world_scores, calibration


rule world:
    input: "build/world/summary.csv"


rule download:
    output: WORLD
    log: "build/logs/download.log"
    shell: LOGGED + "verhulst._pipeline.download {output:q}"


rule world_part:
    input: world=WORLD, library=LIBRARY
    output: "build/world/part_{number}_of_{parts}.csv"
    log: "build/logs/world_{number}_of_{parts}.log"
    resources: mem_mb=1000, runtime=60
    shell:
        "{PYTHON:q} -m verhulst._pipeline.world part"
        " {input.world:q} {wildcards.number} {wildcards.parts} {output:q} 2> {log:q}"


rule world_scores:
    input: expand(rules.world_part.output, number=range(PARTS), parts=PARTS)
    output: "build/world/scores.csv", "build/world/summary.csv"
    log: "build/logs/world.log"
    shell: LOGGED + "verhulst._pipeline.world join {output:q} {input:q}"


rule calibration:
    """Rewrite the JSON files in lib/verhulst/_outbreak/forecasting/. As outputs, they would make ./run download."""
    input: WORLD
    log: "build/logs/calibration.log"
    shell: LOGGED + "verhulst._pipeline.calibrating {input:q}"
