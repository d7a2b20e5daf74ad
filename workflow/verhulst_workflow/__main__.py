"""The entry point that ./run starts in the project's folder, once .venv is ready."""

import sys

from verhulst_workflow.commands import main

if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
