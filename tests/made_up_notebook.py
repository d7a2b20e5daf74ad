"""A `Paper` without a kernel, for tests of what a notebook shows and saves."""

from contextlib import contextmanager
from unittest.mock import patch

import matplotlib as mpl

from verhulst.paper import Paper


@contextmanager
def notebook(out):
    """A Paper that saves in `out`, and the list of its outputs, as nbformat has them."""
    outputs = []

    def display(data, metadata, raw):
        outputs.append({"output_type": "display_data", "data": data, "metadata": metadata})

    with mpl.rc_context(), patch("verhulst._display.display", display):
        yield Paper("made_up", {"out": out}), outputs
