"""./run book: the executed notebooks and the docs as a web site that needs no network."""
