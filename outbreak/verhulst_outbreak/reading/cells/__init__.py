"""Stage 2: from a file's bytes to sheets of text cells.

Later stages see only a `Sheet`. So a new source of counts needs only a module here that makes one.
"""

from verhulst_outbreak.reading.cells.delimited import read_delimited
from verhulst_outbreak.reading.cells.frame import read_frame
from verhulst_outbreak.reading.cells.sheet import Sheet
from verhulst_outbreak.reading.cells.workbook import read_workbook
from verhulst_outbreak.reading.file import FileContent, FileFormat
from verhulst_outbreak.reading.request import Request

__all__ = ["Sheet", "read_frame", "split_into_cells"]


def split_into_cells(content: FileContent, request: Request) -> list[Sheet]:
    """Every visible sheet that holds anything. A text file is one sheet."""
    if content.format is FileFormat.TEXT:
        return [read_delimited(content.raw, request.expected_names)]
    return read_workbook(content)
