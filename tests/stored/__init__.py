"""A backup of each release, and what all of them hold. `make.py` writes the one of this version."""

from pathlib import Path

FOLDER = Path(__file__).parent
TOKEN = "the-planners-token-in-the-stored-data"
AWKWARD = 'Zürich → 東京 🚆: it\'s "100%" <b>on time</b>\\n\nSecond line'
