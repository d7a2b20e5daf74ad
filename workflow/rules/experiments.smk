"""./run NAME for each experiment in config.yaml, and ./run try. Each run is a job of its own."""


def experiment_of(wildcards):
    return EXPERIMENTS[wildcards.experiment]


def records_of(name):
    return [f"build/experiments/{name}/{run}/provenance.json" for run in EXPERIMENTS[name].runs]


rule experiment_run:
    input:
        notebook=lambda wildcards: experiment_of(wildcards).job["file"],
        data=lambda wildcards: experiment_of(wildcards).data(wildcards.run),
        library=LIBRARY,
    output: "build/experiments/{experiment}/{run}/provenance.json"
    log: "build/experiments/{experiment}/{run}/run.log"
    params:
        settings=lambda wildcards: experiment_of(wildcards).parameters(wildcards.run),
        borrowed=lambda wildcards: experiment_of(wildcards).is_borrowed(wildcards.run),
    script: "../verhulst_workflow/experiments/run.py"


rule experiment_summary:
    localrule: True
    input: lambda wildcards: records_of(wildcards.experiment)
    output: "build/experiments/{experiment}/summary.csv", "build/experiments/{experiment}/summary.png"
    params:
        runs=lambda wildcards: experiment_of(wildcards).runs,
        plot=lambda wildcards: experiment_of(wildcards).plot,
        notebook=lambda wildcards: experiment_of(wildcards).key,
    script: "../verhulst_workflow/experiments/summary.py"


for name in EXPERIMENTS:
    if workflow.is_rule(name) or name in plan.JOBS_THAT_ARE_NO_RULES:
        print(f"config.yaml: ./run {name} already means something, so rename that experiment.", file=sys.__stderr__)
        sys.exit(2)
    if workflow.is_main_process:  # and not a job on a cluster, which reads this file too
        plan.forget_interrupted(name)

    rule:
        name: name
        # The runs too, or one that has gone would not be made again while the summary stands.
        input: f"build/experiments/{name}/summary.csv", lambda wildcards, name=name: records_of(name)
