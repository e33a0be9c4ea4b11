"""The texts of an Arrow column, each of which is a Python string only while it is being split. A kernel."""

from typing import Any


class StoredTexts:
    """A sequence. `offsets` are int32 and start at 0, and `data` is valid UTF-8."""

    def __init__(self, offsets: Any, data: bytes) -> None:
        self._offsets = offsets
        self._data = data

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def __getitem__(self, index: int) -> str:
        return self._text(index)

    def _text(self, row: int) -> str:
        if not 0 <= row < len(self._offsets) - 1:
            raise IndexError(row)
        start, end = self._offsets[row], self._offsets[row + 1]
        return self._data[start:end].decode("utf-8")
