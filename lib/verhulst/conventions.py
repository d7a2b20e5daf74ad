"""Constants that notebooks and the workflow share. No imports: the workflow starts without pandas and Matplotlib."""

# The environment variable that names a folder for what the workflow keeps of a run. It changes no result.
RECORDS = "VERHULST_RECORDS"
NOTES, VECTORS, PICKLES = "notes.jsonl", "vectors", "pickles"  # in that folder
# The parameter that papermill is given, and its value, when a notebook's figures must be narrow, for a phone.
MODE, REPORT = "verhulst_mode", "report"
VEGA_LITE = "application/vnd.vegalite.v5+json"
# How a notebook begins to say that its settings are not those of its paper, or of its example.
CHANGED = "Changed from the"
PRINTED_CAPTION = "printed_caption"  # in an output's metadata: its caption in an article
CAUSE_TRIED = "The cause that is tried: {}."  # that caption, for the table that shows a cause
EXACT = "x"  # stands for the last place of a cell that must never change
AS_SPELT = "~"  # stands for the last place of a computed cell that was read back from a file
NO_MATHJAX = "tex2jax_ignore mathjax_ignore"  # the HTML classes that MathJax 2 and 3 skip
MILLISECONDS_A_DAY = 86_400_000  # Vega counts time in milliseconds
