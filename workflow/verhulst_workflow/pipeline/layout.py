"""Which files make up the project, and copies of them. A file that is not listed here is never shipped."""

import re
import shutil
from collections.abc import Iterable
from contextlib import chdir
from pathlib import Path

import yaml

from verhulst import InputError
from verhulst.project import shipped
from verhulst_workflow.pipeline import declared
from verhulst_workflow.pipeline.parameters import supplement_of

PACKAGE = ("lib/verhulst", "outbreak/verhulst")
WORKFLOW = ("workflow/verhulst_workflow", "workflow/scripts")
# The code, with its learnt weights and its templates.
_CODE = (
    "*.py py.typed forecasting/*.json *.schema.yaml *.typ templates/*.html template/*.ipynb student/README.md"
)
_CLUTTER = {"__pycache__", ".ipynb_checkpoints"}
_NOT_FOR_NOTEBOOKS = {"cli", "report.py"}  # of the package
_RUN_NOTEBOOKS = {"findings.py", "job.py", "notebooks.py", "run.py", "tailoring.py"}  # of the workflow
# Beside the code, the pages in the book's contents, the notebooks of config.yaml and their data.
_PARTS = """
    .gitignore CHANGELOG.md CITATION.cff LICENSE README.md Snakefile config.yaml environment.yml pyproject.toml
    requirements.lock run benchmarks/*.py docs/first_waves.png docs/book/*.* docs/book/_static/* lib/README.md
    notebooks/.ruff.toml notebooks/homework/0[1-6]_*.ipynb notebooks/homework/counts.csv tests/**/*.py
    tests/formats/**/* tests/outbreak/surveillance/* workflow/hatch_build.py workflow/profiles/*/config.yaml
    workflow/rules/*.smk
""".split()  # noqa: SIM905


def _code(root: Path, folders: Iterable[str]) -> list[Path]:
    """List the code in these folders, with its templates and its learnt weights, relative to `root`."""
    found = [
        file for folder in folders for pattern in _CODE.split() for file in (root / folder).rglob(pattern)
    ]
    return sorted(name for file in found if _CLUTTER.isdisjoint((name := file.relative_to(root)).parts))


def sources(folders: Iterable[str]) -> list[Path]:
    """List the code in these folders of the project that is running, which may be an installed one."""
    return [shipped() / file for file in _code(shipped(), folders)]


def library() -> list[Path]:
    """List what any notebook's results may depend on: the code that it can import or is run by, and the pins."""
    imported = [file for file in _code(shipped(), PACKAGE) if _NOT_FOR_NOTEBOOKS.isdisjoint(file.parts)]
    runners = [file for file in _code(shipped(), WORKFLOW) if file.name in _RUN_NOTEBOOKS]
    return [
        *(shipped() / file for file in imported + runners),
        Path("requirements.lock"),
        Path("matplotlibrc"),
    ]


def project_files(root: Path) -> list[Path]:
    """List what a wheel, an sdist and `verhulst reproduce` hold, relative to `root`."""
    code = _code(root, PACKAGE + WORKFLOW)
    with chdir(root):
        entries = yaml.safe_load(Path("config.yaml").read_bytes())["notebooks"].values()
        articles = [Path(entry["file"]) for entry in entries]
        listed = [file for article in articles for file in (article, supplement_of(article))]
        notebooks = [file for file in listed if file.parts[0] == "notebooks" and file.is_file()]
        parts = [file for pattern in _PARTS for file in Path().glob(pattern) if file.is_file()]
        contents = "".join(file.read_text("utf-8") for file in Path("docs/book").glob("index.md"))
        pages = [
            page
            for name in re.findall(r"^docs/\S+$", contents, re.MULTILINE)
            for page in Path().glob(f"{name}.md")
        ]
        found = {*code, *parts, *pages, *notebooks, *declared.public_with(notebooks)}
    return sorted(file for file in found if _CLUTTER.isdisjoint(file.parts))


def copy_files(names: Iterable[Path], source: Path, target: Path) -> None:
    for name in names:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source / name, target / name)


def copy_package(target: Path) -> None:
    """Copy both halves of `verhulst` into one folder."""
    for folder in PACKAGE:
        copy_files(_code(shipped() / folder, ["."]), shipped() / folder, target)


def lay_out(folder: Path) -> None:
    """Copy the project, without its results, into an empty folder."""
    try:
        copy_files(project_files(shipped()), shipped(), folder)
        (folder / "run").chmod(0o755)
    except OSError as error:
        raise InputError(f"Cannot lay the project out in {folder}: {error.strerror}.") from None
