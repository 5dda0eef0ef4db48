"""Libraries that the package does not need. A test is skipped when it uses one that is absent."""

import pytest


class Library:
    def __init__(self, name, needs=None):
        self._name, self._needs = name, needs

    def __getattr__(self, attribute):
        if attribute.startswith("_"):  # pytest asks for these while it collects a file
            raise AttributeError(attribute)
        if self._needs:
            pytest.importorskip(self._needs)
        return getattr(pytest.importorskip(self._name), attribute)


igraph = Library("igraph")
polars = Library("polars", needs="pyarrow")  # to convert the tests' pandas tables
pyarrow = Library("pyarrow")
xarray = Library("xarray")
