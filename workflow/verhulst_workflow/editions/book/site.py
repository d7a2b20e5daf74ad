"""Gather Sphinx's sources, and run it."""

import re
import shutil
import tempfile
from pathlib import Path

import vl_convert
from sphinx.cmd.build import build_main

from verhulst import InputError
from verhulst.files import drafts
from verhulst_workflow.editions import course
from verhulst_workflow.editions.book import chapters, differences
from verhulst_workflow.editions.book.chapters import STUDENT_EDITION, Run
from verhulst_workflow.editions.book.signposts import Signposts
from verhulst_workflow.pipeline import folders, ledger

_VEGA_LITE_VERSION = "5.21"  # of the major version that VEGA_LITE names


def _copy_pages(source: Path) -> None:
    shutil.copytree("docs/book", source)
    shutil.copytree("docs", source / "docs", ignore=shutil.ignore_patterns("book"))
    for part in ("data", "downloads", "figures", "lib"):
        (source / part).mkdir()
    for file in ("data/README.md", "lib/README.md", "figures/claims.png", "figures/claims.csv"):
        shutil.copyfile(file, source / file)


def _unlink_absent_chapters(source: Path) -> None:
    """Remove the front page's links to absent chapters. It links to all seven, and config.yaml may list fewer."""

    def if_there(link: re.Match[str]) -> str:
        return link[0] if (source / link[2]).exists() else link[1]

    page = source / "index.md"
    page.write_text(re.sub(r"\[([^][]+)\]\((notebooks/\S+?)\)", if_there, page.read_text("utf-8")), "utf-8")


def _write_sources(source: Path, runs: list[Run]) -> None:
    _copy_pages(source)
    claims = ledger.read(Path("figures/claims.csv"))
    signposts = Signposts(ledger.tally(claims)["paper"].to_dict())
    for run in runs:
        chapters.write(run, source, Path(run.executed.name), signposts)
    _unlink_absent_chapters(source)
    differences.write(source, claims, signposts.causes)

    archive = source / STUDENT_EDITION.with_suffix("")
    course.build(source.parent / archive.name, [run.notebook for run in runs])
    shutil.make_archive(str(archive), "zip", source.parent, archive.name)

    scripts = vl_convert.javascript_bundle(vl_version=_VEGA_LITE_VERSION)  # type: ignore[call-arg, unused-ignore]
    # In a function, because its short global names clash with Sphinx's.
    (source / "_static" / "vega.js").write_text(f"(() => {{\n{scripts}\n}})();\n", "utf-8")


def build(target: Path, runs: list[Run]) -> list[Path]:
    """Make the book, and list its files. The old one is replaced only by one that built without a warning."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, drafts(target.parent) as html:
        source, doctrees = Path(folder, "source"), Path(folder, "trees")
        _write_sources(source, runs)
        if build_main(["-q", "-W", "-d", str(doctrees), str(source), str(html)]):
            raise InputError(f"Sphinx could not build the book, so {target.as_posix()}/ is left as it is.")
        (html / ".nojekyll").touch()  # or GitHub Pages hides the folders that begin with an underscore
        return folders.update(html, target)
