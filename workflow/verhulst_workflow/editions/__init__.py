"""The results as others meet them: the book, articles, slides, the student edition and the archive."""
