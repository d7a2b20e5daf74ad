"""A file is replaced whole or not at all."""

import errno
import os

import pandas as pd
import pytest
from conftest import no_room
from made_up_notebook import notebook

from verhulst import InputError
from verhulst.files import drafts, in_words, write_whole

posix_only = pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes, and few users may link")


def test_on_a_full_disk_the_old_file_stays_and_the_cause_is_named(tmp_path):
    file = tmp_path / "mine.txt"
    file.write_text("old")
    with no_room(100), pytest.raises(InputError, match="mine.txt: the disk is full"):
        write_whole(file, "new" * 100)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_so_does_a_table_in_a_users_own_folder(tmp_path):
    with notebook(tmp_path) as (paper, _):
        paper.table("sizes", pd.DataFrame({"K": [1]}), "A table.")
        with no_room(100), pytest.raises(InputError, match="disk is full"):
            paper.table("sizes", pd.DataFrame({"K": range(100)}), "A table.")
    assert (tmp_path / "sizes.csv").read_text() == "K\n1\n"


@pytest.mark.parametrize("number", [errno.ENOSPC, errno.EDQUOT, errno.EFBIG])
def test_a_full_disk_is_named_even_where_no_file_is(number):
    assert in_words(OSError(number, os.strerror(number))).startswith(
        "Cannot write the results: the disk is full"
    )


@posix_only
def test_a_link_stays_a_link_and_a_private_file_stays_private(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(mode=0o600)
    link.symlink_to(real)
    write_whole(link, "new")
    assert link.is_symlink() and real.read_text() == "new"
    assert real.stat().st_mode & 0o777 == 0o600


def test_files_are_drafted_in_a_folder_that_others_can_read(tmp_path):
    (tmp_path / "ordinary").mkdir()
    with drafts(tmp_path) as folder:
        assert folder.stat().st_mode == (tmp_path / "ordinary").stat().st_mode
    assert not folder.exists()
