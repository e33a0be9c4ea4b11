"""Finds the documents of one unit whose id an earlier one has."""

import numpy as np
from numpy.typing import NDArray

from segbeam.output.accounts import RangeAccount
from segbeam.steps.batches import Batch
from segbeam.steps.string_hashes import string_hashes

_MOST_IDS = 2_000_000  # that are compared, at 12 bytes each
_MOST_NAMED = 20_000  # that are kept as text, to give an example
_NAMED_CHARS = 80


class IdLog:
    def __init__(self) -> None:
        self._hashes: list[NDArray[np.uint64]] = []
        self._owners: list[NDArray[np.int32]] = []  # each document's account
        self._named: list[str] = []
        self._count = 0

    def add(self, batch: Batch) -> None:
        if self._count >= _MOST_IDS:
            return
        firsts = np.flatnonzero(batch.arrays["sentence_id"].to_numpy() == 1)
        ids = batch.arrays["doc_id"]
        codes = ids.indices.to_numpy()[firsts]
        self._hashes.append(string_hashes(ids.dictionary)[codes])
        self._owners.append(batch.accounts[firsts])
        if named := codes[: _MOST_NAMED - len(self._named)].tolist():
            distinct = ids.dictionary[: max(named) + 1].to_pylist()
            self._named += [distinct[code][:_NAMED_CHARS] for code in named]
        self._count += len(firsts)

    def note_repeats(self, accounts: list[RangeAccount]) -> None:
        if not self._count:
            return
        hashes = np.concatenate(self._hashes)
        if np.diff(np.sort(hashes)).all():  # none repeats, which is far quicker to see than which do
            return
        is_repeat = np.ones(self._count, bool)
        is_repeat[np.unique(hashes, return_index=True)[1]] = False
        repeats = np.flatnonzero(is_repeat)
        owners, firsts, counts = np.unique(np.concatenate(self._owners)[repeats], True, return_counts=True)
        for owner, first, count in zip(owners, repeats[firsts], counts.tolist(), strict=True):
            accounts[owner].repeated_ids = count
            accounts[owner].repeated_id = self._named[first] if first < len(self._named) else ""
