"""A cell's code as an article prints it: without its bookkeeping, or notes to the linter."""

import ast
import re

_NOTE_TO_LINTER = re.compile(r"^# fmt: \w+\n?|  # (noqa|fmt:).*$", re.MULTILINE)


def _is_entry(node: ast.AST) -> bool:
    match node:
        case ast.Expr(ast.Call(ast.Attribute(ast.Name("paper"), "explain"))):
            return True
        case ast.Expr(ast.Call(ast.Attribute(ast.Name("paper"), "table"), [_, ast.Name(), *_])):
            return True  # a table that is computed in the call stays
        case ast.Expr(ast.Call(ast.Name(function))):
            return function.startswith("plot_")
    return False


def _names_read(nodes: list[ast.AST]) -> list[str]:
    inside = [node for outer in nodes for node in ast.walk(outer)]
    return [node.id for node in inside if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load)]


def _bookkeeping(tree: ast.Module) -> list[ast.stmt]:
    """Find the statements that print leaves out.

    These are calls that explain, tabulate or plot, the literals assigned only for them, and any `if` left empty.
    """
    statements = [node for node in ast.walk(tree) if isinstance(node, ast.stmt)]
    entries = [node for node in statements if _is_entry(node)]
    in_entries, anywhere = _names_read([*entries]), _names_read([tree])
    only_there = {name for name in in_entries if in_entries.count(name) == anywhere.count(name)}
    arguments: list[ast.stmt] = []
    for node in statements:
        match node:
            case ast.Assign(
                [ast.Name(name)], ast.Constant() | ast.JoinedStr() | ast.Tuple() | ast.Dict()
            ) if name in only_there:
                arguments.append(node)
    left_out = entries + arguments
    emptied = [
        node for node in statements if isinstance(node, ast.If) and {*node.body, *node.orelse} <= {*left_out}
    ]
    return left_out + emptied


def for_print(code: str) -> str:
    try:
        left_out = _bookkeeping(ast.parse(code))
    except SyntaxError:  # IPython's own, such as %time
        left_out = []
    numbers = {n for node in left_out for n in range(node.lineno, (node.end_lineno or node.lineno) + 1)}
    lines = [line for number, line in enumerate(code.split("\n"), start=1) if number not in numbers]
    return _NOTE_TO_LINTER.sub("", "\n".join(lines)).rstrip()
