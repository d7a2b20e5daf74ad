"""Files that a user leaves in the project reach no edition, and an edition keeps those that are put into it."""

import io
import json
import re
import subprocess
import tarfile
import zipfile

import pytest
from conftest import NOTEBOOKS, QUICKEST_PAPER, ROOT, console, keep_only, python

from verhulst_workflow.pipeline.layout import lay_out

SECRET = b"Bed 7 of Ward C"
LEFT = [
    "data/ward.csv",
    "data/counts/ward.csv",
    "data/counts/cases.csv",
    "data/counts/population_ward.csv",
    f"data/counts/{QUICKEST_PAPER}_ward.csv",
    f"data/published/{QUICKEST_PAPER}.ward",
    "data/my class/ward.xlsx",
    "notebooks/ward.csv",
    "notebooks/07_ward-Copy1.ipynb",
    "notebooks/.ipynb_checkpoints/ward-checkpoint.ipynb",
    "docs/ward.csv",
    "ward.html",
    "lib/verhulst/ward.json",
    "outbreak/verhulst/ward.xlsx",
]
pytestmark = pytest.mark.xdist_group("privacy")  # the project is run once


def git(project, *args):
    identity = "-c", "user.name=A", "-c", "user.email=a@example.org"
    return subprocess.check_output(["git", *identity, *args], cwd=project, text=True).strip()


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    lay_out(folder)
    keep_only(folder, QUICKEST_PAPER)
    for name in LEFT:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(SECRET)
    for command in (["init"], ["add", "-A"], ["commit", "-m", "All of it"]):
        git(folder, *command)
    done = console(folder, "course", "book", "archive")
    assert done.returncode == 0, done.text
    return folder


def opened(name, content):
    """A file, or all that it holds, however deep."""
    if name.endswith((".zip", ".whl")):
        archive = zipfile.ZipFile(io.BytesIO(content))
        inner = {member: archive.read(member) for member in archive.namelist()}
    elif name.endswith(".tar.gz"):
        with tarfile.open(fileobj=io.BytesIO(content)) as archive:
            inner = {member.name: archive.extractfile(member).read() for member in archive if member.isfile()}
    else:
        return {name: content}
    return {path: text for item in inner.items() for path, text in opened(*item).items()}


def assert_public(*files):
    held = {path: text for file in files for path, text in opened(file.as_posix(), file.read_bytes()).items()}
    is_this_test = "test_privacy.py"
    assert [path for path, text in held.items() if SECRET in text and is_this_test not in path] == []
    assert any(path.endswith(f"counts/{QUICKEST_PAPER}_situation_reports.csv") for path in held)


@pytest.mark.parametrize("edition", ["course/**/*", "book/**/*", "archive.zip"])
def test_no_edition_has_them(project, edition):
    assert_public(*(file for file in (project / "build").glob(edition) if file.is_file()))


def test_nor_does_the_provenance_name_them(project):
    assert b"ward" not in zipfile.ZipFile(project / "build/archive.zip").read("provenance.json")


@pytest.mark.parametrize("kind", ["wheel", "sdist"])
@pytest.mark.parametrize("has_git", [True, False])
def test_no_distribution_has_them(project, tmp_path, kind, has_git):
    hidden = [] if has_git else [".git", ".gitignore"]
    for name in hidden:
        (project / name).rename(tmp_path / name)
    try:
        done = python("hatchling", "build", "--target", kind, "--directory", tmp_path / "dist", cwd=project)
    finally:
        for name in hidden:
            (tmp_path / name).rename(project / name)
    assert done.returncode == 0, done.text
    assert_public(*(tmp_path / "dist").iterdir())


def test_an_sdist_gives_the_same_wheel(tmp_path):
    python("hatchling", "build", "--directory", tmp_path, cwd=ROOT)
    with tarfile.open(next(tmp_path.glob("*.tar.gz"))) as sdist:
        sdist.extractall(tmp_path / "unpacked", filter="data")
    [unpacked] = (tmp_path / "unpacked").iterdir()
    python("hatchling", "build", "--target", "wheel", cwd=unpacked)
    direct, indirect = (
        zipfile.ZipFile(next(folder.glob("*.whl"))) for folder in (tmp_path, unpacked / "dist")
    )
    assert sorted(direct.namelist()) == sorted(indirect.namelist())
    shipped = re.compile(r"verhulst/_shipped/(?:lib|outbreak|workflow)/(verhulst.*)")
    code = {found[1] for found in map(shipped.fullmatch, direct.namelist()) if found}
    assert code == {name for name in direct.namelist() if not re.search(r"_shipped/|\.dist-info/", name)}


def test_the_report_says_what_made_each_result(project):
    page = zipfile.ZipFile(project / "build/archive.zip").read("report.html").decode()
    results, _ = json.JSONDecoder().raw_decode(page, re.search(r"\bresults = (?={)", page).end())
    name = NOTEBOOKS[QUICKEST_PAPER].name
    for file, notebook in [("fig03_solutions.png", name), ("extra_stability.png", f"supplements/{name}")]:
        result = results[f"figures/{QUICKEST_PAPER}/{file}"]
        assert f"Made by notebooks/{notebook}" in result["caption"]
        assert f"commit {git(project, 'rev-parse', 'HEAD')}." in result["caption"]
        assert "'wave_half_width': 28" in result["job_properties"]["params"]
    assert {result["job_properties"]["rule"] for result in results.values()} == {QUICKEST_PAPER, "ledger"}
    assert "Verhulst: the results of one run" in page


def test_the_student_edition_keeps_what_a_lecturer_adds_or_edits(project):
    course = project / "build" / "course"
    (course / "syllabus.md").write_text("mine")
    (project / "LICENSE").write_text("changed")
    assert "which are kept: syllabus.md" in console(project, "course").stdout
    assert (course / "syllabus.md").read_text() == "mine" and (course / "LICENSE").read_text() == "changed"

    (course / "README.md").write_text("mine too")
    (project / "LICENSE").write_text("changed again")
    for _ in range(2):
        done = console(project, "course")
        assert done.returncode == 1 and "these may hold your work: README.md" in done.stderr
    assert (course / "README.md").read_text() == "mine too"
