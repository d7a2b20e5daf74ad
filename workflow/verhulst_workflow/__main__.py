"""What ./run hands over to, in the project's folder."""

import sys

from verhulst_workflow.commands import main

if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
