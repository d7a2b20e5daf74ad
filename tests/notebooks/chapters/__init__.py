"""What the shared tests try on each notebook. docs/adding-a-paper.md describes a module's names."""
