"""python -m verhulst._pipeline.printing pdf|slides TARGET VERSION KEY=EXECUTED_NOTEBOOK..."""

import sys
from pathlib import Path

from verhulst._mathematics.errors import InputError
from verhulst._pipeline.printing import articles, slides
from verhulst._pipeline.printing.chapter import Chapter

job, target, made_by, *pairs = sys.argv[1:]
chapters = [Chapter.read(key, Path(file)) for key, file in (pair.split("=", 1) for pair in pairs)]
try:
    {"pdf": articles, "slides": slides}[job].build(Path(target), chapters, made_by)
except InputError as error:
    sys.exit(str(error))
