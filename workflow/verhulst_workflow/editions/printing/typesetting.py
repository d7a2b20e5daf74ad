"""Convert Markdown to Typst, and Typst to PDF. Whatever a run printed goes in as a string, and stays text."""

import json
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
from verhulst.files import write_whole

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
    """Write a string, a number, a boolean or nested sequences as a Typst literal."""
    if isinstance(value, str):
        return '"' + re.sub(r'["\\\x00-\x1f]', lambda found: f"\\u{{{ord(found[0]):x}}}", value) + '"'
    if isinstance(value, Sequence):
        return "(" + "".join(f"{literal(item)}," for item in value) + ")"
    return json.dumps(value)


def with_curly_quotes(text: str) -> str:
    """Curl the quotes of a title, which goes to Typst as a string, so that pandoc cannot do it."""
    return re.sub(r'"(.*?)"', r"“\1”", text).replace("'", "’")


def raw(code: str) -> str:
    """Wrap one line of Typst in a block that pandoc passes through."""
    return f"\n\n```{{=typst}}\n{code}\n```\n\n"


def call(function: str, *arguments: Any) -> str:
    return raw(f"#{function}({', '.join(map(literal, arguments))})")


def enclosed(function: str, markdown: str, *arguments: Any) -> str:
    """Write a call to a Typst function whose last argument is this Markdown, typeset."""
    return raw(f"#{function}({', '.join(map(literal, arguments))})[") + markdown + raw("]")


def titled(title: str) -> str:
    """Set the title in the PDF's metadata. Set no date, so that the same run gives the same file."""
    return raw(f"#set document(title: {literal(title)}, date: none)")


def _respelt(math: re.Match[str]) -> str:
    latex = math[0]
    for pattern, replacement in _RESPELLINGS.items():
        latex = re.sub(pattern, replacement, latex)
    return latex


def with_equations(markdown: str) -> str:
    """Prepare Markdown's equations for pandoc. It drops their tags, so pass each number to the template."""

    def displayed(found: re.Match[str]) -> str:
        tag = TAG.search(found[1])
        latex = " ".join(TAG.sub("", found[1]).split())
        return f"`#displayed({literal(tag[1] if tag else '')})[`{{=typst}}$${latex}$$`]`{{=typst}}"

    unbroken = re.sub(r"(?<=\d) %", "\N{NO-BREAK SPACE}%", markdown)
    return DISPLAY_MATH.sub(displayed, _ANY_MATH.sub(_respelt, unbroken))


def _pandoc() -> str:
    """Find pandoc. Where the machine's own is too old or missing, ./run installs a wheel that holds a copy."""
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


@contextmanager
def _blaming(name: str) -> Iterator[None]:
    try:
        yield
    except RuntimeError as error:  # pandoc's and Typst's
        raise InputError(f"{name} cannot be typeset: {error}") from None


class Document:
    """A text that can be laid out on trial before it is printed. Its template finds any `inputs` in inputs.json."""

    def __init__(self, folder: Path, name: str, template: str, markdown: str) -> None:
        self._name, self._source = name, folder / "document.typ"
        self._pdf = folder / "out" / f"{name}.pdf"
        with _blaming(name):
            self._source.write_text(f'#import "{template}": *\n#show: pages\n{_as_typst(markdown)}', "utf-8")
        self._compiler = typst.Compiler(self._source, font_paths=[_FONTS], ignore_system_fonts=True)

    def _compiler_with(self, inputs: dict[str, Any]) -> typst.Compiler:
        """Write the inputs to inputs.json, and give the same compiler, which then redoes only what has changed."""
        self._source.with_name("inputs.json").write_text(json.dumps(inputs))
        return self._compiler

    def measurements(self, **inputs: Any) -> list[dict[str, Any]]:
        """Lay the document out, and give what its template reports under the label <measured>."""
        with _blaming(self._name):
            return json.loads(self._compiler_with(inputs).query("<measured>", "value"))

    def print(self, **inputs: Any) -> None:
        self._pdf.parent.mkdir(exist_ok=True)
        with _blaming(self._name):
            _, warnings = self._compiler_with(inputs).compile_with_warnings(output=self._pdf)
            if warnings:
                raise RuntimeError(warnings[0].message)


class Press:
    """A folder in which documents are typeset, one at a time. `press` publishes them only if all succeed."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        for template in Path(__file__).parent.glob("*.typ"):
            shutil.copy(template, folder)
        (folder / "out").mkdir()

    def picture(self, file: Path) -> str:
        """Copy a picture into the folder, and give the name by which a document can show it."""
        name = f"{file.parent.name}.{file.name}"
        shutil.copy(file, self.folder / name)
        return name

    def set(self, name: str, template: str, markdown: str) -> Document:
        return Document(self.folder, name, template, markdown)


@contextmanager
def press(target: Path) -> Iterator[Press]:
    with tempfile.TemporaryDirectory() as folder:
        yield Press(Path(folder))
        for pdf in Path(folder, "out").rglob("*.pdf"):
            place = target / pdf.relative_to(Path(folder, "out"))
            place.parent.mkdir(parents=True, exist_ok=True)
            write_whole(place, pdf.read_bytes())
