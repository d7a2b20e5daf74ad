"""nbval, with the project's rules of agreement, and with the files that the same run writes.

nbval's own comparison is exact for text and skips pictures. pyproject.toml loads this plugin.
"""

import shutil
import tempfile
from itertools import dropwhile
from pathlib import Path

import pytest
import yaml
from nbval.plugin import IPyNbCell, IPyNbFile

from verhulst import kernel
from verhulst_workflow.pipeline import agreement, notebooks, tailoring
from verhulst_workflow.pipeline.config import validated
from verhulst_workflow.pipeline.parameters import supplement_of, tags_of

ARTICLES = {}  # those that have run, by key. Their folders last until pytest ends


class Cell(IPyNbCell):
    def compare_outputs(self, test, ref, skip_compare=None):
        if len(self.parent.reserved) > self.reserved_before:  # a later cell makes its outputs
            self.parent.placeholders.append((ref, list(self.parent.reserved)[self.reserved_before :]))
            return True
        difference = agreement.outputs_difference(ref, test, self.cell.source)
        self.comparison_traceback = [difference]
        return difference is None

    def runtest(self):
        self.reserved_before = len(self.parent.reserved)
        try:
            super().runtest()
        finally:
            self.parent.places |= agreement.last_places(self.test_outputs or [])
        if "parameters" in self.cell.metadata.get("tags", []):
            # As papermill would, so that the run leaves build/scratch alone.
            running = self.parent.kernel
            running.await_reply(running.execute_cell_input(f"out = {self.parent.out.name!r}"), timeout=60)


class Check(pytest.Item):
    """Something that must hold after a notebook's last cell."""

    def reportinfo(self):
        return self.path, 0, self.name


class Placeholders(Check):
    """What later cells put into each `Placeholder` is what is stored there."""

    def runtest(self):
        for stored, slots in self.parent.placeholders:
            fresh = [self.parent.reserved[slot] for slot in slots]
            if difference := agreement.outputs_difference(stored, fresh, ""):
                pytest.fail(difference, pytrace=False)


class Files(Check):
    """With its supplement, it wrote what figures/<key> holds, no more and no less."""

    def runtest(self):
        root, notebook = self.config.rootpath, self.parent
        with pytest.MonkeyPatch.context() as patch, tempfile.TemporaryDirectory() as folder:
            patch.chdir(root)
            executed, log = Path(folder, "run.ipynb"), Path(folder, "log")
            job = validated(configuration(root))[notebook.key]
            if job["parameters"]:
                # figures/ follows config.yaml, and nbval has run the notebook's own values.
                fresh = Path(folder, "out")
                parameters = job["parameters"] | {"out": str(fresh)}
                copy = Path(folder, "source", job["file"].name)
                supplement_of(copy).parent.mkdir(parents=True)
                for file, target in zip(
                    [job["file"], *job["supplement"]], [copy, supplement_of(copy)], strict=False
                ):
                    shutil.copy(file, target)
                tailoring.tailor(copy, job["parameters"])
                with kernel.Kernel(log) as running:
                    places = notebooks.execute_with_supplement(copy, executed, parameters, running.execute)
            elif notebook.is_supplement:  # its article has just run, in this process
                article = ARTICLES[notebook.key]
                fresh, places = Path(article.out.name), article.places | notebook.places
                shutil.copytree(notebook.out.name, fresh, dirs_exist_ok=True)
            else:
                fresh, places = Path(notebook.out.name), notebook.places
                for supplement in job["supplement"]:
                    source = supplement.absolute()
                    done = kernel.execute(source, executed, {"out": str(fresh)}, log, cwd=source.parent)
                    places |= notebooks.last_places(done)
            differences = agreement.folder_differences(root / "figures" / notebook.key, fresh, places)
        if differences:
            lines = [f"figures/{notebook.key}/{name}: {reason}" for name, reason in differences.items()]
            pytest.fail("\n".join(lines), pytrace=False)


class WrongAnswers(Check):
    """With a wrong answer in every exercise, all the cells from there on are run in order. Each check must fail."""

    def runtest(self):
        cells = [cell for cell in self.parent.nb.cells if cell.cell_type == "code"]
        for cell in dropwhile(lambda cell: "exercise" not in tags_of(cell), cells):
            source = cell.source
            if "exercise" in tags_of(cell):
                source = source.replace("return None", "return 42")
            reply = self.parent.kernel.kc.execute(source, stop_on_error=False, reply=True, timeout=300)
            error = reply["content"].get("evalue", "")
            if error.startswith("Not yet.") != ("self-check" in tags_of(cell)):
                pytest.fail(f"This cell gave {error or 'no error'}:\n{source}", pytrace=False)


class Notebook(IPyNbFile):
    key = None
    is_supplement = False

    def setup(self):
        self.out, self.places = tempfile.TemporaryDirectory(), {}
        self.reserved, self.placeholders = {}, []  # outputs by their display id, and the cells that hold them
        if self.is_supplement:  # one that does not run its article must start from the stored results
            for ledger in (self.config.rootpath / "figures" / self.key).glob("claims.csv"):
                shutil.copy(ledger, self.out.name)
        else:
            ARTICLES[self.key] = self
        self.config.add_cleanup(self.out.cleanup)
        kernel.retrying_kernel_start(super().setup)

    def get_kernel_message(self, *args, **kwargs):
        message = super().get_kernel_message(*args, **kwargs)
        if slot := (message["content"].get("transient") or {}).get("display_id"):
            self.reserved[slot] = message["content"] | {"output_type": "display_data"}
        return message

    def collect(self):
        # Its cells share a kernel, and a supplement must follow its article.
        self.add_marker(pytest.mark.xdist_group(self.path.stem))
        for item in super().collect():
            yield Cell.from_parent(
                self, name=item.name, cell_num=item.cell_num, cell=item.cell, options=item.options
            )
        if any("Placeholder(" in cell.source for cell in self.nb.cells):
            yield Placeholders.from_parent(self, name="placeholders")
        root = self.config.rootpath
        for key, entry in configuration(root)["notebooks"].items():
            article = root / entry["file"]
            if self.path not in (article, supplement_of(article)):
                continue
            self.key, self.is_supplement = key, self.path != article
            yield Files.from_parent(self, name=f"figures of {key}")
            if any("self-check" in tags_of(cell) for cell in self.nb.cells):
                yield WrongAnswers.from_parent(self, name=f"wrong answers in {key}")


def configuration(root):
    return yaml.safe_load((root / "config.yaml").read_text("utf-8"))


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """A paper's files are checked once: after its supplement if that follows anyway, and else after its article."""
    checks = [item for item in items if isinstance(item, Files)]
    articles = {}
    for check in checks:
        if not check.parent.is_supplement:
            articles[check.parent.key] = check
        else:
            items.remove(articles.get(check.parent.key, check))


def pytest_ignore_collect(collection_path, config):
    """A homework stores no outputs, since each student's differ. tests/homework runs them."""
    return collection_path == config.rootpath / "notebooks" / "homework" or None


@pytest.hookimpl(wrapper=True)
def pytest_collect_file(file_path, parent):
    collectors = yield
    return [
        Notebook.from_parent(parent, path=file_path) if isinstance(c, IPyNbFile) else c for c in collectors
    ]
