"""Stage 2: from a file's bytes to sheets of text cells.

Later stages see only a `Sheet`. So a new source of counts needs only a module here that makes one.
"""

from verhulst._outbreak.counts.cells.delimited import read_delimited
from verhulst._outbreak.counts.cells.frame import read_frame
from verhulst._outbreak.counts.cells.sheet import Sheet
from verhulst._outbreak.counts.cells.workbook import read_workbook
from verhulst._outbreak.counts.file import FileContent, FileFormat
from verhulst._outbreak.counts.request import Request

__all__ = ["Sheet", "read_frame", "split_into_cells"]


def split_into_cells(content: FileContent, request: Request) -> list[Sheet]:
    """Every visible sheet that holds anything. A text file is one sheet."""
    if content.format is FileFormat.TEXT:
        return [read_delimited(content.raw, request.expected_names)]
    return read_workbook(content)
