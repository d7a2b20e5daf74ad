"""nbval, with the project's rules of agreement, and with the files that the same run writes.

nbval's own comparison is exact for text and skips pictures. pyproject.toml loads this plugin.
"""

import tempfile
from pathlib import Path

import pytest
import yaml
from nbval.plugin import IPyNbCell, IPyNbFile

from verhulst_workflow import agreement, notebooks
from verhulst_workflow.config import validated

# A user's own paper may well need the other packages, say for a publisher's file.
ON_THE_LIBRARY_ALONE = {"batista", "pelinovsky2020", "pelinovsky2022", "cherniha", "postnikov"}


class Cell(IPyNbCell):
    def compare_outputs(self, test, ref, skip_compare=None):
        difference = agreement.outputs_difference(ref, test, self.cell.source)
        self.comparison_traceback = [difference]
        return difference is None

    def runtest(self):
        try:
            super().runtest()
        finally:
            self.parent.places |= agreement.last_places(self.test_outputs or [])
        if "parameters" in self.cell.metadata.get("tags", []):
            # As papermill would, so that the run leaves build/scratch alone.
            kernel = self.parent.kernel
            kernel.await_reply(kernel.execute_cell_input(f"out = {self.parent.out.name!r}"), timeout=60)


class Files(pytest.Item):
    """After a notebook's last cell: it wrote what figures/<key> holds, no more and no less."""

    def __init__(self, key, **kwargs):
        super().__init__(**kwargs)
        self.key = key

    def runtest(self):
        root, notebook = self.config.rootpath, self.parent
        fresh, places = Path(notebook.out.name), notebook.places
        with pytest.MonkeyPatch.context() as patch, tempfile.TemporaryDirectory() as folder:
            patch.chdir(root)
            if parameters := validated(configuration(root))[self.key]["parameters"]:
                # figures/ follows config.yaml, and nbval has run the notebook's own values.
                fresh = Path(folder, "out")
                run = Path(folder, "run.ipynb"), parameters | {"out": str(fresh)}, Path(folder, "log")
                places = notebooks.last_places(notebooks.execute(notebook.path, *run))
            differences = agreement.folder_differences(root / "figures" / self.key, fresh, places)
            if parameters:
                differences.pop("claims.csv", None)  # the ledger keeps the paper's values
        if differences:
            lines = [f"figures/{self.key}/{name}: {reason}" for name, reason in differences.items()]
            pytest.fail("\n".join(lines), pytrace=False)

    def reportinfo(self):
        return self.path, 0, self.name


class Imports(pytest.Item):
    """After a paper's last cell: it has run on the library alone."""

    def runtest(self):
        kernel = self.parent.kernel
        question = "sorted({'verhulst_outbreak', 'verhulst_workflow'} & {*__import__('sys').modules})"
        reply = kernel.kc.execute("", user_expressions={"others": question}, reply=True, timeout=60)
        others = reply["content"]["user_expressions"]["others"]["data"]["text/plain"]
        if others != "[]":
            pytest.fail(f"It imported {others}.", pytrace=False)

    def reportinfo(self):
        return self.path, 0, self.name


class Notebook(IPyNbFile):
    def setup(self):
        self.out, self.places = tempfile.TemporaryDirectory(), {}
        notebooks.retrying_kernel_start(super().setup)

    def teardown(self):
        super().teardown()
        self.out.cleanup()

    def collect(self):
        self.add_marker(pytest.mark.xdist_group(self.path.stem))  # its cells share a kernel
        for item in super().collect():
            yield Cell.from_parent(
                self, name=item.name, cell_num=item.cell_num, cell=item.cell, options=item.options
            )
        root = self.config.rootpath
        for key, entry in configuration(root)["notebooks"].items():
            if root / entry["file"] == self.path:
                yield Files.from_parent(self, name=f"figures of {key}", key=key)
                if key in ON_THE_LIBRARY_ALONE:
                    yield Imports.from_parent(self, name=f"imports of {key}")


def configuration(root):
    return yaml.safe_load((root / "config.yaml").read_text("utf-8"))


@pytest.hookimpl(wrapper=True)
def pytest_collect_file(file_path, parent):
    collectors = yield
    return [
        Notebook.from_parent(parent, path=file_path) if isinstance(c, IPyNbFile) else c for c in collectors
    ]
