"""./run homework and ./run mark, on nbgrader. docs/homework.md is the manual.

Handing out:  tables (the roster) -> draws -> source -> handing_out, which keeps a record in private/
Marking:      submissions -> running -> marking -> grades, pages

nbgrader supplies the format of the cells, removes the answers, executes and scores. Its gradebook is not used:
it marks one notebook at a time in the course's own folder, its feedback shows the hidden tests, and its export
does not quote fields.
"""
