"""The product's settings, with a throwaway data folder. BMS_TEST_DATABASE_URL chooses PostgreSQL."""

import atexit
import os
import shutil
import tempfile

os.environ["BMS_HOME"] = tempfile.mkdtemp(prefix="bms-tests-")
atexit.register(shutil.rmtree, os.environ["BMS_HOME"], ignore_errors=True)
os.environ["DATABASE_URL"] = os.environ.get("BMS_TEST_DATABASE_URL", "")
os.environ["REDIS_URL"] = ""
os.environ["BMS_TILE_URL"] = "none"

from bms.settings import *  # noqa: F403
from bms.settings import BMS_HOME, DATABASES

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["TEST"] = {"NAME": BMS_HOME / "tests.sqlite3"}  # a file, so that threads share it as in use
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
