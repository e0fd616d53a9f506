"""Django's settings. What a city may change comes from the environment: see docs/operating/running.md."""

import os
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlsplit

from noiseapp import environment
from noiseapp.lib.storage import folders

PACKAGE_DIR = Path(__file__).resolve().parent


def _own(name: str) -> Path:
    """Return the folder `templates` or `static`, inside the package in a wheel and beside it in a checkout."""
    return PACKAGE_DIR / name if (PACKAGE_DIR / name).is_dir() else PACKAGE_DIR.parent / name


def _shipped_by(package: str, folder: str) -> Path:
    """Return a folder of a dependency's files, found without importing it."""
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(package)
    return Path(spec.origin).parent / folder


DATA_DIR = folders.data_dir()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
SECRET_KEY = environment.secret_key(folders.keys_dir())
DATABASES = {"default": environment.database(DATA_DIR)}
REDIS_URL = environment.redis_url()
TIMESTAMP_URL = environment.timestamp_url()
TIMESTAMP_TOKEN = environment.timestamp_token()
TILE_URL = os.environ.get("NOISEAPP_TILE_URL", "")
TILE_CREDIT = os.environ.get("NOISEAPP_TILE_CREDIT", "")
SMTP = environment.smtp()
MAIL_FROM = environment.mail_from()
PROXIES = environment.proxies()

BASE_URL = environment.base_url()
ALLOWED_HOSTS = [str(urlsplit(BASE_URL).hostname), "localhost", "127.0.0.1", "[::1]"] if BASE_URL else ["*"]
CSRF_TRUSTED_ORIGINS = [BASE_URL] if BASE_URL else []
if BASE_URL.startswith("https:"):
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    # Only if asked: it would shut browsers out of the city's other, plain HTTP sites for a year.
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = environment.hsts_subdomains()
    # `web.middleware.front_door` redirects instead. Django's own would also turn away health checks and scripts.
    SILENCED_SYSTEM_CHECKS = ["security.W008"]
    if not SECURE_HSTS_INCLUDE_SUBDOMAINS:
        SILENCED_SYSTEM_CHECKS += ["security.W005", "security.W021"]

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "drf_spectacular",
    "noiseapp.base",
    "noiseapp.base.core",
    "noiseapp.base.accounts",
    "noiseapp.base.audit",
    "noiseapp.ops.hosts",
    "noiseapp.documents.assessments",
    "complaints",
    "noiseapp.registers.sites",
    "noiseapp.registers.zoning",
    "noiseapp.registers.streets",
    "noiseapp.registers.instruments",
    "noiseapp.fieldwork.recordings",
    "noiseapp.documents.reports",
    "noiseapp.registers.rulebook",
    "noiseapp.cases",
    "noiseapp.fieldwork.inspections",
    "noiseapp.fieldwork.shifts",
    "noiseapp.fieldwork.offline",
    "noiseapp.fieldwork.studies",
    "noiseapp.monitoring.campaigns",
    "noiseapp.monitoring.stations",
    "noiseapp.enforcement.notices",
    "noiseapp.enforcement.defences",
    "noiseapp.oversight.statistics",
    "noiseapp.oversight.privacy",
    "noiseapp.integrations.api",
    "noiseapp.integrations.webhooks",
    "noiseapp.integrations.open311",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "noiseapp.base.web.static_files.CompressedStaticFiles",
    "noiseapp.ops.health.middleware.Observe",
    "noiseapp.base.web.middleware.protective_headers",
    "noiseapp.base.web.needs_signal.leave_redirect_to_script",
    "noiseapp.base.web.middleware.front_door",
    "noiseapp.base.web.middleware.in_city_time",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "noiseapp.base.accounts.sessions.expire",
    "django.middleware.locale.LocaleMiddleware",
    "noiseapp.fieldwork.recordings.size_limits.refuse_oversized",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "noiseapp.base.accounts.access.RefuseByDefault",
    "noiseapp.base.files.uploads.FailAfterReading",
    "noiseapp.oversight.privacy.access_log.log_access",
    "noiseapp.base.forms.repeated_forms.SaveOnce",
]
ROOT_URLCONF = "noiseapp.urls"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_own("templates")],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "noiseapp.base.web.templatetags.formatting",
                "noiseapp.base.web.templatetags.layout",
                "noiseapp.documents.assessments.templatetags.working",
                "noiseapp.documents.assessments.templatetags.drawings",
            ],
            "libraries": {"before_after": "noiseapp.staff.inspections.templatetags.before_after"},
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "noiseapp.base.web.middleware.city",
                "noiseapp.base.accounts.access.permissions",
                "noiseapp.base.accounts.setup.context",
            ],
        },
    }
]
FORM_RENDERER = "noiseapp.base.forms.common.Renderer"
CSRF_FAILURE_VIEW = "noiseapp.portal.errors.stale_form"

STATIC_URL = "/static/"
STATIC_DIR = _own("static")
FONT_DIR = _shipped_by("font_source_sans_pro", "files")
STATICFILES_DIRS = [STATIC_DIR, ("fonts", FONT_DIR), ("leaflet", _shipped_by("leaflet", "static/leaflet"))]
WHITENOISE_USE_FINDERS = True
MEDIA_ROOT = DATA_DIR / "files"
FILE_UPLOAD_TEMP_DIR = DATA_DIR / "incoming"  # on the files' own disk, since an upload may be larger than /tmp
FILE_UPLOAD_TEMP_DIR.mkdir(mode=0o700, exist_ok=True)
FILE_UPLOAD_HANDLERS = ["django.core.files.uploadhandler.MemoryFileUploadHandler", "noiseapp.base.files.uploads.Spool"]
FILE_UPLOAD_PERMISSIONS = 0o600
BUCKET = environment.bucket_address()
STORAGES = {
    "default": environment.storage(BUCKET),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "staff:login"
LOGIN_REDIRECT_URL = "staff:home"
PASSWORD_RESET_TIMEOUT = 3600
SESSION_IDLE_HOURS = environment.hours("NOISEAPP_SESSION_IDLE_HOURS", 4)
SESSION_HOURS = environment.hours("NOISEAPP_SESSION_HOURS", 16)

LANGUAGE_CODE = "pt-br"
LANGUAGES = [("pt-br", "Português"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [PACKAGE_DIR / "locale"]
TIME_ZONE = environment.time_zone()

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["noiseapp.integrations.api.keys.BearerKey"],
    "DEFAULT_PERMISSION_CLASSES": ["noiseapp.integrations.api.keys.HasScope"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "EXCEPTION_HANDLER": "noiseapp.integrations.api.problems.as_problem",
    "UNAUTHENTICATED_USER": None,
    "DEFAULT_SCHEMA_CLASS": "noiseapp.integrations.api.openapi.auto_schema.Described",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "noiseapp",
    "DESCRIPTION": "Municipal noise enforcement. Send a key as `Authorization: Bearer KEY`.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    # Choices stay in their fields: shared names would collide, and change as routes are added.
    "POSTPROCESSING_HOOKS": [
        "noiseapp.integrations.api.openapi.auto_schema.finish",
        "noiseapp.integrations.webhooks.schema.describe",
    ],
    "ENABLE_DJANGO_DEPLOY_CHECK": False,
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "filters": {"no_secrets": {"()": "noiseapp.base.core.logs.HidePrivateLinks"}},
    "formatters": {"text": {"()": "noiseapp.base.core.logs.Text"}, "json": {"()": "noiseapp.base.core.logs.Json"}},
    "handlers": {
        "stderr": {"class": "logging.StreamHandler", "formatter": environment.log_format(), "filters": ["no_secrets"]}
    },
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "_granian": {"handlers": [], "level": "ERROR", "propagate": True},
        "noiseapp": {"level": environment.log_level()},
        "fontTools": {"level": "ERROR"},
        "noiseapp.base.audit": {"level": "INFO"},
    },
}
