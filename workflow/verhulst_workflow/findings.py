"""Cells tagged ``finding`` assert what the prose says. In the pipeline, one that fails names its sentence.

The cell is rewritten only on its way to the kernel, so by hand and under nbval it still raises.
"""

import ast
import re
from contextlib import suppress
from typing import Any

NO_LONGER_HOLDS = "No longer holds: "
_SENTENCE_ENDS = re.compile(r"(?<=[.?!])(?<!\bEq\.)(?<!\bal\.)\s+(?=[^a-z\s])|\n\s*\n|\n(?=\d\. |[-|] )")
_LINK = re.compile(r"\[([^][]+)\]\([^()\s]+\)")


def sentences(notebook: Any) -> list[str]:
    """Those of its prose, without their markup."""
    prose = "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    plain = re.sub(r"[*`]", "", _LINK.sub(r"\1", prose))
    return [" ".join(sentence.split()).removeprefix("- ") for sentence in _SENTENCE_ENDS.split(plain)]


def quotation(check: ast.Assert) -> str:
    """Its message, which quotes the sentence that it backs. An older notebook's may have none."""
    if isinstance(check.msg, ast.Constant):
        return str(check.msg.value)
    return ast.unparse(check.test)


class _Lenient(ast.NodeTransformer):
    """With other counts a condition can also fail by raising, say for a day that is no longer there."""

    def __init__(self, prose: list[str]) -> None:
        self._prose = prose

    def visit_Assert(self, check: ast.Assert) -> ast.stmt:
        quoted = quotation(check)
        sentence = next((sentence for sentence in self._prose if quoted in sentence), quoted)
        return _or_else([check], NO_LONGER_HOLDS + sentence)


def _or_else(statements: list[ast.stmt], message: str) -> ast.stmt:
    handler = ast.ExceptHandler(ast.Name("Exception"), None, ast.parse(f"print({message!r})").body)
    return ast.Try(statements, [handler], [], [])


def lenient(source: str, prose: list[str]) -> str:
    tree = ast.parse(source)
    if not any(isinstance(node, ast.Assert) for node in ast.walk(tree)):
        return source
    tree = _Lenient(prose).visit(tree)
    stopped = f"{NO_LONGER_HOLDS}something that the remaining checks rely on. ./run test shows what."
    return ast.unparse(_or_else(tree.body, stopped))


def hooks(notebook: Any) -> dict[str, Any]:
    """nbclient calls the first just before it sends a cell, and the second just after."""
    prose, sources = sentences(notebook), {}

    def rewrite(cell: Any, cell_index: int) -> None:
        sources[cell_index] = cell.source
        if "finding" in cell.metadata.get("tags", []):
            with suppress(SyntaxError):  # such as IPython's magics. The kernel has the last word
                cell.source = lenient(cell.source, prose)

    def restore(cell: Any, cell_index: int) -> None:
        cell.source = sources[cell_index]

    return {"on_cell_execute": rewrite, "on_cell_complete": restore}


def broken(notebook: Any) -> list[str]:
    """The sentences that an executed notebook did not bear out, each once."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    lines = "".join(output.get("text", "") for output in outputs).splitlines()
    failed = [line.removeprefix(NO_LONGER_HOLDS) for line in lines if line.startswith(NO_LONGER_HOLDS)]
    return list(dict.fromkeys(failed))
