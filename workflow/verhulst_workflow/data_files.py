"""Record the current checksums of the data: python -m verhulst_workflow.data_files."""

import sys

from verhulst import InputError
from verhulst_workflow.pipeline import checksums

if __name__ == "__main__":
    try:
        checksums.record()
    except InputError as error:
        sys.exit(str(error))
