"""The real settings, over a data folder that lasts for one test process."""

import atexit
import os
import shutil
import tempfile

os.environ["NOISEAPP_DATA_DIR"] = _folder = tempfile.mkdtemp(prefix="noiseapp-test-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
for _name in [name for name in os.environ if name.startswith("NOISEAPP_") and name != "NOISEAPP_DATA_DIR"]:
    del os.environ[_name]

from noiseapp.settings import *  # noqa: E402, F403
from noiseapp.settings import DATABASES  # noqa: E402

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["TEST"] = {"NAME": f"{_folder}/test.sqlite3"}  # a file, so that threads really contend
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
SESSION_IDLE_HOURS = SESSION_HOURS = 336  # tests travel through days with one login
WHITENOISE_AUTOREFRESH = True
