import json

import pytest

from services.scenarios import pieces


@pytest.fixture(autouse=True)
def _stored_as_large_documents_are(db, monkeypatch):
    """Their elements are shared between readers, so no step may have changed one in place."""
    monkeypatch.setattr(pieces, "SMALLEST_IN_PIECES", 0)
    monkeypatch.setattr(pieces, "_read", read := pieces._ReadPieces())
    yield
    assert [one.text for piece in read._pieces.values() for one in piece if json.loads(one.text) != one] == []
