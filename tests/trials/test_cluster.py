"""What a job on a cluster does differently. Snakemake starts the same command for one on any executor."""

import json
from types import SimpleNamespace

from conftest import WORKFLOW, console, copy_project, python, write_notebook

from verhulst_workflow import failures


def test_a_node_leaves_the_other_jobs_alone_and_its_failure_has_a_cause(tmp_path, monkeypatch):
    project = copy_project(tmp_path, WORKFLOW)
    write_notebook(project / "one.ipynb", "out = None", "open(f'{out}/result.txt', 'w').close()")
    write_notebook(project / "two.ipynb", "out = None", "1 / 0")
    entries = {key: {"file": f"{key}.ipynb"} for key in ("one", "two")}
    (project / "config.yaml").write_text(json.dumps({"notebooks": entries}))
    console(project, "one")
    console(project, "two", "--dry-run")
    (project / "figures/one/result.txt").unlink()  # so that it looks as it does in mid-run
    others = [project / "build/notebooks/one.ipynb", project / "build/receipts/one/receipt.json"]
    before = [file.read_bytes() for file in others]

    as_a_node = "--mode", "remote", "--cores", 1, "--nolock", "--force", "--target-jobs", "two:"
    assert python("snakemake", *as_a_node, cwd=project).returncode == 1
    assert [file.read_bytes() for file in others] == before

    monkeypatch.chdir(project)
    failed = SimpleNamespace(input=["build/receipts/two/receipt.json"], rule_msg="It failed.")
    [cause] = failures.causes([], [failed], ["Look above"])
    assert "two.ipynb failed in cell" in cause and "ZeroDivisionError" in cause


def test_a_job_that_the_cluster_ended_has_its_status_and_its_log():
    message = "SLURM-job '6' failed, SLURM status is: 'TIMEOUT'. For further error details see the log."
    killed = SimpleNamespace(input=[], rule_name="one", rule_msg=message, log=["6.log"])
    assert failures.causes([], [killed], []) == [
        "one: SLURM-job '6' failed, SLURM status is: 'TIMEOUT'. See 6.log."
    ]
