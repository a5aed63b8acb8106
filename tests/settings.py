"""The product's settings, kept away from the data and the servers of whoever runs the tests."""

import atexit
import gc
import os
import shutil
import tempfile

for name in [name for name in os.environ if name.startswith("PSIWEB_") or name in ("DATABASE_URL", "REDIS_URL")]:
    del os.environ[name]
os.environ["PSIWEB_DATA"] = tempfile.mkdtemp(prefix="psiweb-tests-")
# The tests start Python hundreds of times, and each would otherwise compile the whole project.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
atexit.register(shutil.rmtree, os.environ["PSIWEB_DATA"], ignore_errors=True)
gc.set_threshold(200_000)  # As in the product's own processes.

from psiweb.settings import *  # noqa: E402, F403
from psiweb.settings import DATA_FOLDER, DATABASES  # noqa: E402

# A file, since a job's threads each open the database for themselves.
DATABASES["default"]["TEST"] = {"NAME": str(DATA_FOLDER / "tests.sqlite3")}
DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # Spares each test client a scan of all static files.
