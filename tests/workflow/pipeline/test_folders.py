"""A generated folder keeps what a person puts into it."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from verhulst import InputError
from verhulst_workflow.pipeline import folders

FILES = st.dictionaries(st.sampled_from(["a.txt", "b.txt", "in/c.txt", "in/d é.txt"]), st.sampled_from("xyz"))


def fill(folder, files):
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    return folder


def contents(folder):
    return {file.relative_to(folder).as_posix(): file.read_text() for file in folder.rglob("*.txt")}


@given(first=FILES, typed=FILES, second=FILES)
def test_nothing_typed_is_lost_and_nothing_else_is_kept(first, typed, second):
    typed = {name: f"my {text}" for name, text in typed.items()}
    with tempfile.TemporaryDirectory() as root:
        target = Path(root, "target")
        folders.update(fill(Path(root, "first"), first), target)
        fill(target, typed)
        fresh = fill(Path(root, "second"), second)
        if typed.keys() & second.keys():
            with pytest.raises(InputError, match="left as it is"):
                folders.update(fresh, target)
            assert contents(target) == first | typed
        else:
            folders.update(fresh, target)
            assert contents(target) == second | typed


def test_the_files_of_an_experiment_of_format_3_are_known_for_ours(tmp_path, capsys):
    target = fill(
        tmp_path / "run", {"a.txt": "old", "b.txt": "old", "mine.txt": "mine", ".files": "a.txt\nb.txt"}
    )
    folders.update(fill(tmp_path / "fresh", {"a.txt": "new"}), target)
    assert contents(target) == {"a.txt": "new", "mine.txt": "mine"}
    folders.name_others(target)
    assert capsys.readouterr().out.endswith("which are kept: mine.txt.\n")
