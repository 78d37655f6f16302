"""A throwaway data folder and database, whatever the shell has set."""

import atexit
import os
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="elicit-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
for _name in [name for name in os.environ if name.startswith("ELICIT_")]:
    del os.environ[_name]
for _name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL"):
    os.environ.pop(_name, None)
os.environ["ELICIT_DATA_DIR"] = _folder
if _database := os.environ.get("TESTS_DATABASE_URL"):
    os.environ["DATABASE_URL"] = _database

from elicit.settings import *  # noqa: E402, F403

os.environ.pop("DATABASE_URL", None)  # Servers that tests start have databases of their own.
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
MIDDLEWARE = [*MIDDLEWARE, "tests.recording.changes_need_events"]  # noqa: F405
