from contextlib import nullcontext

import pytest


@pytest.fixture(autouse=True)
def _jobs_without_threads(db, monkeypatch):
    """A thread that stores progress would wait for the test's transaction."""
    for module in ("services.solves.running", "services.remedies.running"):
        monkeypatch.setattr(f"{module}.repeating", lambda *_: nullcontext())
