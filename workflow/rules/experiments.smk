"""./run NAME for each experiment in config.yaml, and ./run try. Each run is a job of its own."""


def experiment_of(wildcards):
    return EXPERIMENTS[wildcards.experiment]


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


for name, experiment in EXPERIMENTS.items():
    if workflow.is_rule(name) or name in plan.JOBS_THAT_ARE_NO_RULES:
        print(f"config.yaml: ./run {name} already means something, so rename that experiment.", file=sys.__stderr__)
        sys.exit(2)
    if workflow.is_main_process:  # and not a job on a cluster, which reads this file too
        plan.forget_interrupted(name)
    folder = f"build/experiments/{name}"

    rule:
        name: name
        localrule: True
        # Functions, so that only the experiment that is asked for lists its runs.
        input: lambda wildcards, f=folder, e=experiment: [f"{f}/{run}/provenance.json" for run in e.runs]
        output: f"{folder}/summary.csv", f"{folder}/summary.png"
        params:
            runs=lambda wildcards, e=experiment: e.runs,
            plot=lambda wildcards, e=experiment: e.plot,
            notebook=experiment.key,
        script: "../verhulst_workflow/experiments/summary.py"
