"""`./dev test --postgres`: the tests that use the database, on a PostgreSQL started for them."""

import os
import subprocess
import sys

from benchmarks._site.services import database

if __name__ == "__main__":
    with database() as url:
        # Not `DATABASE_URL`, which the tests' settings drop, in case it names a real installation.
        env = {**os.environ, "TESTS_DATABASE_URL": f"{url}?options=-c%20synchronous_commit%3Doff"}
        sys.exit(subprocess.call([sys.executable, "-m", "pytest", *sys.argv[1:]], env=env))
