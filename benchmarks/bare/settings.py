"""The real settings, with the bare view in front of all middleware."""

import bare
from noiseapp import settings
from noiseapp.settings import *  # noqa: F403

MIDDLEWARE = [bare.MIDDLEWARE, *settings.MIDDLEWARE]
