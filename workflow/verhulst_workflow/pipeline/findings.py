"""Cells tagged ``finding`` assert what the prose of an article and its supplement says.

In the pipeline, one that fails names its sentence. The cell is rewritten only on its way to the kernel, so by hand
and under nbval it still raises.
"""

import ast
import re
from contextlib import suppress
from typing import Any

NO_LONGER_HOLDS = "No longer holds: "
_SENTENCE_ENDS = re.compile(r"(?<=[.?!])(?<!\bEq\.)(?<!\bal\.)\s+(?=[^a-z\s])|\n\s*\n|\n(?=\d\. |[-|] )")
_LINK = re.compile(r"\[([^][]+)\]\([^()\s]+\)")


def sentences(notebook: Any) -> list[str]:
    """Split a notebook's prose into sentences, without their markup."""
    prose = "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    plain = re.sub(r"[*`]", "", _LINK.sub(r"\1", prose))
    return [" ".join(sentence.split()).removeprefix("- ") for sentence in _SENTENCE_ENDS.split(plain)]


def quotation(check: ast.Assert) -> str:
    """Give an assertion's message, which quotes the sentence that it backs. Fall back to the code of its test."""
    if isinstance(check.msg, ast.Constant):
        return str(check.msg.value)
    return ast.unparse(check.test)


def checks_in(node: ast.AST) -> list[ast.Assert]:
    return [inner for inner in ast.walk(node) if isinstance(inner, ast.Assert)]


def _guarded(statement: ast.stmt, prose: list[str]) -> ast.stmt:
    """Wrap a statement so that, if it raises, it prints the sentence of each assertion in it and goes on.

    Later assertions that need its result then fail in their turn.
    """
    reports = ["pass"]
    for quoted in map(quotation, checks_in(statement)):
        sentence = next((sentence for sentence in prose if quoted in sentence), quoted)
        reports.append(f"print({NO_LONGER_HOLDS + sentence!r})")
    if isinstance(statement, ast.If | ast.For):
        statement.body = [_guarded(inner, prose) for inner in statement.body]
    handler = ast.ExceptHandler(ast.Name("Exception"), None, ast.parse("\n".join(reports)).body)
    return ast.Try([statement], [handler], [], [])


def lenient(source: str, prose: list[str]) -> str:
    tree = ast.parse(source)
    if not checks_in(tree):
        return source
    return ast.unparse(ast.Module([_guarded(statement, prose) for statement in tree.body], []))


def hooks(prose: list[str]) -> dict[str, Any]:
    """Make nbclient hooks that rewrite a ``finding`` cell just before it is sent, and restore it just after."""
    sources = {}

    def rewrite(cell: Any, cell_index: int) -> None:
        sources[cell_index] = cell.source
        if "finding" in cell.metadata.get("tags", []):
            with suppress(SyntaxError):  # such as IPython's magics. The kernel decides whether it is valid
                cell.source = lenient(cell.source, prose)

    def restore(cell: Any, cell_index: int) -> None:
        cell.source = sources[cell_index]

    return {"on_cell_execute": rewrite, "on_cell_complete": restore}


def broken(notebook: Any) -> list[str]:
    """List the sentences whose checks failed in an executed notebook, each once."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    lines = "".join(output.get("text", "") for output in outputs).splitlines()
    failed = [line.removeprefix(NO_LONGER_HOLDS) for line in lines if line.startswith(NO_LONGER_HOLDS)]
    return list(dict.fromkeys(failed))
