"""./run store only ever adds outputs, and only to the text that was run."""

import os

import nbformat
import pytest
from conftest import no_room
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from verhulst import InputError
from verhulst_workflow.pipeline import receipts, storing


def write(file, texts):
    cells = [
        new_code_cell(code, outputs=[new_output("stream", text=text)])
        for code, text in zip("ab", texts, strict=True)
    ]
    nbformat.write(new_notebook(cells=[new_markdown_cell("Words."), *cells]), file)
    return file


@pytest.fixture
def source(tmp_path):
    return write(tmp_path / "source.ipynb", ["0.15", "0.16"])


@pytest.fixture
def executed(tmp_path):
    return write(tmp_path / "executed.ipynb", ["0.14", "0.14"])


def edit(file, change):
    notebook = nbformat.read(file, 4)
    change(notebook)
    nbformat.write(notebook, file)
    return file.read_bytes()


def test_only_outputs_that_disagree_are_stored_again(executed, source):
    assert storing.store(executed, source)
    assert [cell.outputs[0].text for cell in nbformat.read(source, 4).cells[1:]] == ["0.15", "0.14"]
    assert not storing.store(executed, source)


@pytest.mark.parametrize(
    "change",
    [
        lambda notebook: notebook.cells.append(new_markdown_cell("A new cell.")),
        lambda notebook: notebook.cells[0].update(source="Other words."),
        lambda notebook: notebook.cells[1].update(source="a + 1"),
        lambda notebook: notebook.cells.pop(),
        lambda notebook: notebook.cells.reverse(),
    ],
)
def test_a_notebook_that_was_saved_since_its_run_is_left_alone(executed, source, change):
    before = receipts.digest(source)
    saved = edit(source, change)
    assert receipts.digest(source) != before
    with pytest.raises(InputError, match="saved after it began to run"):
        storing.store(executed, source)
    assert source.read_bytes() == saved


def test_so_is_one_that_is_saved_while_it_is_being_stored(executed, source, monkeypatch):
    saved = []
    monkeypatch.setattr(os, "fsync", lambda _: saved.append(edit(source, lambda nb: nb.cells.pop())))
    with pytest.raises(InputError, match="saved meanwhile"):
        storing.store(executed, source)
    assert [source.read_bytes()] == saved


def test_an_authors_metadata_stay_and_storing_is_no_edit(executed, source):
    def describe(notebook):
        notebook.metadata.authors = [{"name": "An author"}]
        notebook.cells[1].metadata.update(editable=False, counts=[], tags=["plot"])
        notebook.cells[2].metadata.tags = []

    edit(source, describe)
    before = receipts.digest(source)
    storing.store(executed, source)
    stored = nbformat.read(source, 4)
    assert stored.metadata.authors == [{"name": "An author"}]
    assert stored.cells[1].metadata.editable is False and stored.cells[1].metadata.counts == []
    assert receipts.digest(source) == before


def test_on_a_full_disk_the_notebook_stays_whole(executed, source):
    before = source.read_bytes()
    with no_room(200), pytest.raises(InputError, match="source.ipynb: the disk is full"):
        storing.store(executed, source)
    assert source.read_bytes() == before
