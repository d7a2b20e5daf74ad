"""The published forms of the results: the book, articles, slides, the student edition and the archive."""
