"""./run NAME for each experiment in config.yaml, and ./run try. Each run is a job of its own."""


def experiment_of(wildcards):
    return EXPERIMENTS[wildcards.experiment]


def records_of(name):
    return [f"build/experiments/{name}/{run}/provenance.json" for run in EXPERIMENTS[name].runs]


def settings_of_run(wildcards):
    return experiment_of(wildcards).parameters(wildcards.run)


def inputs_of_run(wildcards):
    experiment = experiment_of(wildcards)
    files = [experiment.job["file"], *experiment.data(wildcards.run)]
    return by_content(plan.job_name(wildcards.experiment, wildcards.run), files, LIBRARY, settings_of_run(wildcards))


def settings_of_summary(wildcards):
    experiment = experiment_of(wildcards)
    return {"runs": experiment.runs, "plot": experiment.plot, "key": experiment.key}


def inputs_of_summary(wildcards):
    return by_content(plan.job_name(wildcards.experiment), [], WORKFLOW, settings_of_summary(wildcards))


rule experiment_run:
    input: unpack(inputs_of_run)
    output: "build/experiments/{experiment}/{run}/provenance.json"
    log: "build/experiments/{experiment}/{run}/run.log"
    params:
        notebook=lambda wildcards: experiment_of(wildcards).job["file"].as_posix(),
        settings=settings_of_run,
    script: "../scripts/experiment_run.py"


rule experiment_summary:
    localrule: True
    input: unpack(inputs_of_summary), runs=lambda wildcards: records_of(wildcards.experiment)
    output: "build/experiments/{experiment}/summary.csv", "build/experiments/{experiment}/summary.png"
    params: settings=settings_of_summary
    script: "../scripts/experiment_summary.py"


for name in EXPERIMENTS:
    if workflow.is_rule(name) or name in COMMANDS:
        refuse(f"config.yaml: ./run {name} already means something, so rename that experiment.")

    rule:
        name: name
        # The runs too, or one that has gone would not be made again while the summary stands.
        input: f"build/experiments/{name}/summary.csv", lambda wildcards, name=name: records_of(name)
