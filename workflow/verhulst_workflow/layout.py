"""Which files make up the project, and copies of them. A file that is not listed here is never shipped."""

import shutil
from collections.abc import Sequence
from contextlib import chdir
from importlib.resources import files
from pathlib import Path

import yaml

from verhulst import InputError
from verhulst._project import shipped
from verhulst_workflow import declared
from verhulst_workflow.parameters import supplement_of

PACKAGES = {"verhulst": "lib", "verhulst_outbreak": "outbreak", "verhulst_workflow": "workflow"}
_CODE = (".py", ".typed", ".json", ".yaml", ".typ", ".html", ".rst", ".ipynb")
_CLUTTER = {"_shipped", "__pycache__", ".ipynb_checkpoints"}
_NOT_FOR_NOTEBOOKS = ("cli.py", "comparing.py", "output.py", "report.py")  # of verhulst_outbreak
_RUN_NOTEBOOKS = ("findings.py", "job.py", "kernel.py", "notebooks.py", "run.py")  # of verhulst_workflow
# Beside the packages, the notebooks of config.yaml and their data.
_PARTS = """
    .gitignore CHANGELOG.md CITATION.cff LICENSE README.md Snakefile config.yaml environment.yml pyproject.toml
    requirements.lock run benchmarks/*.py docs/*.md docs/*.png docs/book/*.* docs/book/_static/* lib/README.md
    notebooks/.ruff.toml notebooks/homework/0[1-6]_*.ipynb notebooks/homework/counts.csv tests/**/*.py
    tests/outbreak/surveillance/* workflow/hatch_build.py workflow/profiles/*/config.yaml workflow/rules/*.smk
""".split()  # noqa: SIM905


def _folder_of(package: str) -> Path:
    return Path(str(files(package)))


def sources(package: str) -> list[Path]:
    """List the code of a package, with its templates and its learnt weights."""
    folder = _folder_of(package)
    found = [file for file in folder.rglob("*") if file.suffix in _CODE]
    return sorted(file for file in found if _CLUTTER.isdisjoint(file.relative_to(folder).parts))


def library() -> list[Path]:
    """List what any notebook's results may depend on: the code that it can import or is run by, and the pins."""
    outbreak = [file for file in sources("verhulst_outbreak") if file.name not in _NOT_FOR_NOTEBOOKS]
    runners = [file for file in sources("verhulst_workflow") if file.name in _RUN_NOTEBOOKS]
    return [*sources("verhulst"), *outbreak, *runners, Path("requirements.lock"), Path("matplotlibrc")]


def project_files(root: Path) -> list[Path]:
    """List what a wheel, an sdist and `verhulst reproduce` hold beside the packages, relative to `root`."""
    with chdir(root):
        entries = yaml.safe_load(Path("config.yaml").read_bytes())["notebooks"].values()
        articles = [Path(entry["file"]) for entry in entries]
        listed = [file for article in articles for file in (article, supplement_of(article))]
        notebooks = [file for file in listed if file.parts[0] == "notebooks" and file.is_file()]
        parts = [file for pattern in _PARTS for file in Path().glob(pattern) if file.is_file()]
        found = {*parts, *notebooks, *declared.public_with(notebooks)}
    return sorted(file for file in found if _CLUTTER.isdisjoint(file.parts))


def copy_files(names: Sequence[Path], source: Path, target: Path) -> None:
    for name in names:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source / name, target / name)


def copy_package(package: str, folder: Path, without: Sequence[str] = ()) -> None:
    own = _folder_of(package)
    names = [file.relative_to(own) for file in sources(package) if file.name not in without]
    copy_files(names, own, folder / package)


def lay_out(folder: Path) -> None:
    """Copy the project, without its results, into a folder that holds nothing."""
    try:
        is_empty_folder = folder.is_dir() and not any(folder.iterdir())
        if folder.exists() and not is_empty_folder:
            raise InputError(
                f"{folder} already holds something, so name a new or empty folder. "
                "To regenerate a project that is laid out there, use its ./run."
            )
        for package, parent in PACKAGES.items():
            copy_package(package, folder / parent)
        copy_files(project_files(shipped()), shipped(), folder)
        (folder / "run").chmod(0o755)
    except OSError as error:
        raise InputError(f"Cannot lay the project out in {folder}: {error.strerror}.") from None
