"""Django's settings.

What an installation may change comes from the environment; docs/administrators/settings.md lists it.
"""

import warnings
from datetime import timedelta
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from psiweb import environment
from psiweb.data_folder import KEY_FILE, data_folder, secret_key
from psiweb.mail_server import mail_settings
from solver.model import limits

DATA_FOLDER = data_folder()
SECRET_KEY_FILE = DATA_FOLDER / KEY_FILE
SECRET_KEY = environment.text("PSIWEB_SECRET_KEY") or secret_key(DATA_FOLDER)
DEBUG = environment.text("PSIWEB_DEBUG") == "1"
DATABASE_URL = environment.url("DATABASE_URL", "postgres", "postgresql", "sqlite")
REDIS_URL = environment.url("REDIS_URL", "redis", "rediss", "unix")
PUBLIC_URL = environment.site("PSIWEB_URL")
PROXIES = environment.text("PSIWEB_PROXIES", "127.0.0.1,::1")
SINGLE_SIGN_ON = environment.single_sign_on()
JOB_MEMORY_MB = environment.number("PSIWEB_JOB_MEMORY_MB", 0)
HOST_WORKERS = environment.number("PSIWEB_HOST_WORKERS", 1)
TEAM_WORKERS = environment.number("PSIWEB_TEAM_WORKERS", 0)
LOST_AFTER_S = environment.number("PSIWEB_LOST_AFTER_S", 30, least=4)
MAIL_URL = environment.text("PSIWEB_MAIL_URL")
if MAIL_URL:
    globals().update(mail_settings(MAIL_URL, PUBLIC_URL, environment.text("PSIWEB_MAIL_FROM")))

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "services.jobs",
    "services.teams",
    "services.identities",
    "services.languages",
    "services.networks",
    "services.intentions",
    "services.scenarios",
    "services.drafts",
    "services.solves",
    "services.remedies",
    "services.comparisons",
    "services.dossiers",
    "services.inbox",
    "services.comments",
    "services.imports",
    "services.offers",
    "services.works",
    "services.vehicles",
    "psiweb",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "psiweb.middleware.content_security_policy",
    "psiweb.static_files.StaticFilesMiddleware",
    "psiweb.middleware.request_log",
    "psiweb.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "psiweb.language.in_readers_language",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "psiweb.middleware.OutageMiddleware",
    "psiweb.signed_out.back_after_sign_in",
    "psiweb.refusals.RefusalMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "psiweb.urls"
ANSWER_IN_WORKER = "psiweb.in_worker.answer"
ASGI_APPLICATION = "psiweb.asgi.application"
TIME_ZONE = environment.time_zone("PSIWEB_TIME_ZONE")
LANGUAGE_CODE = "en"
FORMAT_MODULE_PATH = "psiweb.formats"
MESSAGE_STORAGE = "psiweb.language.WordedToasts"

# The two ways of running

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
DATABASES: dict[str, Any] = {
    "default": environment.database(DATABASE_URL)
    if DATABASE_URL
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_FOLDER / "psiweb.sqlite3"}
}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL",
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
    }

CHANNEL_LAYERS: dict[str, Any] = {"default": {"BACKEND": "channels.layers.InMemoryChannelLayer"}}
if REDIS_URL:
    INSTALLED_APPS.append("django_rq")
    MIGRATION_MODULES = {"django_rq": None}  # It has no tables, and backups must be alike with and without it.
    # A job ends by its own time limit, or by the sweep.
    RQ_QUEUES = {"default": {"URL": REDIS_URL, "DEFAULT_TIMEOUT": -1}}
    # The other Redis layer drops idle sockets.
    CHANNEL_LAYERS["default"] = {
        "BACKEND": "channels_redis.pubsub.RedisPubSubChannelLayer",
        "CONFIG": {"hosts": [REDIS_URL]},
    }

# Guards

ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
if PUBLIC_URL:
    ALLOWED_HOSTS.append(urlsplit(PUBLIC_URL).hostname or "")
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
if PUBLIC_URL.startswith("https:"):
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    SECURE_SSL_HOST = urlsplit(PUBLIC_URL).netloc
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    # Entering browsers' preload list binds a whole domain for years. That is for its owner to decide.
    SILENCED_SYSTEM_CHECKS = ["security.W021"]
CONTENT_SECURITY_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
DATA_UPLOAD_MAX_MEMORY_SIZE = limits.FILE_BYTES
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "/accounts/login/"
LOGIN_REDIRECT_URL = "/"

# Wrong passwords lock a name at one address only, so that nobody can lock a colleague out.
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = AXES_ENABLE_RETRY_AFTER_HEADER = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = AXES_VERBOSE = False
AXES_SENSITIVE_PARAMETERS: list[str] = []
AXES_LOCKOUT_TEMPLATE = "accounts/locked.html"
AXES_USERNAME_CALLABLE = "psiweb.throttling.name_tried"
AXES_CLIENT_IP_CALLABLE = "psiweb.throttling.address_of"

# Pages. A wheel carries docs/, templates/ and static/ inside the package; a checkout has them beside it.

_PACKAGE = Path(__file__).resolve().parent
_ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent
_PLOTLY = Path(getattr(find_spec("plotly"), "origin", "")).parent / "package_data"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "psiweb.pages.accounts.single_sign_on.sign_on_name",
                "psiweb.pages.accounts.language.language_context",
            ],
            "builtins": ["django.templatetags.i18n"],
        },
    }
]
DOCS_DIR = _ASSETS / "docs"
STATIC_URL = "/static/"
STATIC_DIR = _ASSETS / "static"
STORAGES = {
    "default": {"BACKEND": "django.core.files.storage.FileSystemStorage"},
    "staticfiles": {"BACKEND": "psiweb.static_files.StampedStorage"},
}
STATICFILES_DIRS = [STATIC_DIR, ("help", DOCS_DIR / "images"), ("plotly", _PLOTLY)]
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0  # For addresses without today's stamp.
# WhiteNoise hands ASGI an ordinary file, which Django reads in a thread and warns about.
warnings.filterwarnings("ignore", "StreamingHttpResponse must consume synchronous iterators")

# The API

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "psiweb.api.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "psiweb.api.bodies.AlwaysJson",
    "DEFAULT_PARSER_CLASSES": ["psiweb.api.bodies.JsonParser"],
    "DEFAULT_RENDERER_CLASSES": ["psiweb.wording.WordingRenderer"],
    "DEFAULT_PAGINATION_CLASS": "psiweb.api.base.Pagination",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "psiweb.api.errors.handle_exception",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "psiweb",
    "DESCRIPTION": "What a caller may not see is 404; what they may see but not do is 403.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "ENUM_NAME_OVERRIDES": {
        "StateEnum": "services.jobs.models.State",
        "RequestStateEnum": "services.offers.states.State",
    },
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
}

_LOG_LEVEL = environment.choice("PSIWEB_LOG_LEVEL", "WARNING", ("DEBUG", "INFO", "WARNING", "ERROR"))
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s [%(process)d] %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": _LOG_LEVEL},
    "loggers": {
        "django": {"handlers": [], "level": "NOTSET"},
        "django.request": {"level": "ERROR"},
        "axes": {"level": "WARNING"},
    },
}
