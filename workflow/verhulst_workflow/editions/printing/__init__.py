"""./run pdf and ./run slides: the executed notebooks, typeset by pandoc and Typst. docs/printing.md has the rules."""
