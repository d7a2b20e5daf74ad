"""From Markdown to Typst, and from Typst to PDF. Whatever a run printed goes in as a string, and stays text."""

import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import typst

from verhulst import InputError

DISPLAY_MATH = re.compile(r"\$\$(.+?)\$\$", re.DOTALL)
_ANY_MATH = re.compile(r"\$\$.+?\$\$|\$[^$]+\$", re.DOTALL)
TAG = re.compile(r"\\tag\{(.+?)\}")
_MARKDOWN = "commonmark+pipe_tables+tex_math_dollars+raw_attribute+smart"
_TYPST = "typst-smart"  # with pandoc's curly quotes kept, or Typst would set "Eq. 4's" with a prime
# LaTeX that pandoc refuses or sets badly, and what it sets well.
_RESPELLINGS = {
    r"\\cr\b": r"\\\\",
    r"\\!": "",
    r"(\d+)\{,\}(\d+)": r"\\text{\1,\2}",
    r"(?<![a-z])\|([^|]+)\|": r"\\left|\1\\right|",
    r"\\big([(\[])": r"\\left\1",
    r"\\big([)\]])": r"\\right\1",
    r"\\left\.(.*?)\\right\|": r"\1\\bigg|",
    r" & (?=.*\\end\{cases\})": r" & \\quad ",
}
_FONTS = Path(matplotlib.get_data_path(), "fonts", "ttf")  # the figures' own, beside those inside Typst


def literal(value: Any) -> str:
    """A string, a number or a nest of sequences, as Typst writes it."""
    if isinstance(value, str):
        return '"' + re.sub(r'["\\\x00-\x1f]', lambda found: f"\\u{{{ord(found[0]):x}}}", value) + '"'
    if isinstance(value, Sequence):
        return "(" + "".join(f"{literal(item)}," for item in value) + ")"
    return str(value)


def with_curly_quotes(text: str) -> str:
    """For a title, which goes in as a string and so misses pandoc's."""
    return re.sub(r'"(.*?)"', r"“\1”", text).replace("'", "’")


def raw(code: str) -> str:
    """One line of Typst, as a block that pandoc passes through."""
    return f"\n\n```{{=typst}}\n{code}\n```\n\n"


def call(function: str, *arguments: Any) -> str:
    return raw(f"#{function}({', '.join(map(literal, arguments))})")


def enclosed(function: str, markdown: str, *arguments: Any) -> str:
    """A call whose last argument is typeset text."""
    return raw(f"#{function}({', '.join(map(literal, arguments))})[") + markdown + raw("]")


def titled(title: str) -> str:
    """The PDF's own title. It gets no date, so that the same run gives the same file."""
    return raw(f"#set document(title: {literal(title)}, date: none)")


def _respelt(math: re.Match[str]) -> str:
    latex = math[0]
    for pattern, replacement in _RESPELLINGS.items():
        latex = re.sub(pattern, replacement, latex)
    return latex


def with_equations(markdown: str) -> str:
    """Pandoc drops an equation's tag, so hand the number to the template."""

    def displayed(found: re.Match[str]) -> str:
        tag = TAG.search(found[1])
        latex = " ".join(TAG.sub("", found[1]).split())
        return f"`#displayed({literal(tag[1] if tag else '')})[`{{=typst}}$${latex}$$`]`{{=typst}}"

    return DISPLAY_MATH.sub(displayed, _ANY_MATH.sub(_respelt, markdown))


def _pandoc() -> str:
    """The machine's own. Where that is too old or missing, `run` installs a wheel that holds a copy."""
    try:
        import pypandoc
    except ImportError:
        return "pandoc"
    return str(pypandoc.get_pandoc_path())  # the newer of the two


def _as_typst(markdown: str) -> str:
    command = [_pandoc(), "--from", _MARKDOWN, "--to", _TYPST, "--fail-if-warnings", "--wrap=none"]
    try:
        done = subprocess.run(command, input=markdown, capture_output=True, encoding="utf-8")
    except FileNotFoundError:
        raise RuntimeError("pandoc is not installed. docs/printing.md says where to get it.") from None
    if done.returncode:
        raise RuntimeError(done.stderr)
    return done.stdout


class Press:
    """A folder in which documents are set. They reach `target` together, and only if all of them were."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        for template in Path(__file__).parent.glob("*.typ"):
            shutil.copy(template, folder)
        (folder / "out").mkdir()

    def picture(self, file: Path) -> str:
        """The name by which a document can show this file."""
        name = f"{file.parent.name}.{file.name}"
        shutil.copy(file, self._folder / name)
        return name

    def set(self, name: str, template: str, markdown: str) -> None:
        try:
            body = _as_typst(markdown)
            source = self._folder / "document.typ"
            source.write_text(f'#import "{template}": *\n#show: pages\n{body}', "utf-8")
            pdf = self._folder / "out" / f"{name}.pdf"
            _, warnings = typst.compile_with_warnings(
                source, pdf, font_paths=[_FONTS], ignore_system_fonts=True
            )
        except RuntimeError as error:  # Typst raises it too
            raise InputError(f"{name} cannot be typeset: {error}") from None
        if warnings:
            raise InputError(f"{name} cannot be typeset: {warnings[0].message}")


@contextmanager
def press(target: Path) -> Iterator[Press]:
    with tempfile.TemporaryDirectory() as folder:
        yield Press(Path(folder))
        shutil.copytree(Path(folder, "out"), target, dirs_exist_ok=True, copy_function=shutil.copyfile)
