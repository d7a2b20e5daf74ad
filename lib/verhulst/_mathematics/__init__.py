"""The mathematics: curves, equations and fitting. lib/README.md gives the order to read them in."""
