import pytest

from segbeam.plan import units
from segbeam.steps import batches, gathering


@pytest.fixture
def shrink(monkeypatch):
    """Call it to make a few kilobytes need several ranges, and each range several batches."""

    def apply():
        monkeypatch.setattr(units, "_LEAST_UNIT_BYTES", 3000)
        monkeypatch.setattr(batches, "BATCH_BYTES", 300)
        monkeypatch.setattr(gathering, "_GATHERED_DOCUMENTS", 3)
        monkeypatch.setattr("segbeam.readers.formats.jsonl._LINES_AT_ONCE", 3)
        monkeypatch.setattr("segbeam.readers.formats.text._AT_ONCE", 3)

    return apply
