"""Libraries that requirements.txt leaves out. A test is skipped when it uses one that is absent."""

import pytest


class Library:
    def __init__(self, name):
        self._name = name

    def __getattr__(self, attribute):
        if attribute.startswith("_"):  # pytest asks for these while it collects a file
            raise AttributeError(attribute)
        return getattr(pytest.importorskip(self._name), attribute)


igraph = Library("igraph")
polars = Library("polars")
xarray = Library("xarray")
