"""Everything that an operator can set is an environment variable; docs/operations.md lists them."""

from datetime import timedelta
from urllib.parse import urlsplit

import environ

from config import environment
from config.environment import variable
from config.sign_in import *  # noqa: F403

DATA_DIR = environment.data_dir()
SECRET_KEY = variable("ASSETDB_SECRET_KEY") or environment.secret_key(DATA_DIR)
DATABASES = {"default": environment.database(DATA_DIR) | {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}}
MEDIA_ROOT = DATA_DIR / "attachments"
REDIS_URL = variable("REDIS_URL")
TIME_ZONE = variable("ASSETDB_TIME_ZONE", "UTC")

BASE_URL = variable("ASSETDB_URL", "http://127.0.0.1:8000").rstrip("/")
PATH_PREFIX = urlsplit(BASE_URL).path
SESSION_COOKIE_PATH = CSRF_COOKIE_PATH = PATH_PREFIX or "/"
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", urlsplit(BASE_URL).hostname]
ALLOWED_HOSTS += variable("ASSETDB_ALLOWED_HOSTS").replace(",", " ").split()
if BASE_URL.startswith("https://"):
    CSRF_TRUSTED_ORIGINS = [f"https://{urlsplit(BASE_URL).netloc}"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True

SENDS_MAIL = bool(variable("EMAIL_URL"))
if SENDS_MAIL:
    globals().update(environ.Env.email_url_config(variable("EMAIL_URL")))
DEFAULT_FROM_EMAIL = variable("ASSETDB_EMAIL_FROM", f"assetdb@{urlsplit(BASE_URL).hostname}")
EMAIL_TIMEOUT = 30

INSTALLED_APPS = [
    "config",
    "apps.dashboard",
    "apps.core",
    "apps.inventory",
    "apps.monitoring",
    "apps.quality",
    "apps.assessment",
    "apps.exchange",
    "apps.backup",
    "apps.gis",
    "apps.checks",
    "apps.fieldwork",
    "apps.planning",
    "apps.signin",
    "apps.glossary",
    "unfold",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "axes",
    "js_lib_leaflet",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "config.health.health_middleware",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "config.limits.LimitsMiddleware",
    "apps.core.busy.BusyMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "apps.signin.sessions.middleware",
    "allauth.account.middleware.AccountMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "apps.core.audit.history.actor_middleware",
    "axes.middleware.AxesMiddleware",
]
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]
ROOT_URLCONF = "config.urls"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
USE_I18N = False
FORMAT_MODULE_PATH = "config.formats"
DATA_UPLOAD_MAX_MEMORY_SIZE = 5 * 1024**2
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

AUTH_USER_MODEL = "core.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "apps.signin.backend.Backend"]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_LOCKOUT_TEMPLATE = "locked.html"
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = AXES_ENABLE_ADMIN = False
LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "admin:index"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]

# Static files are served from the installed packages, so there is nothing to collect.
STATIC_URL = f"{PATH_PREFIX}/static/"
WHITENOISE_STATIC_PREFIX = "/static/"
WHITENOISE_USE_FINDERS = True

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "apps.core.api.auth.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["apps.core.api.auth.Gate"],
    "DEFAULT_RENDERER_CLASSES": ["apps.core.api.wire.JsonRenderer"],
    "DEFAULT_PARSER_CLASSES": ["apps.core.api.wire.JsonParser"],
    "DEFAULT_PAGINATION_CLASS": "apps.core.api.paging.KeyPagination",
    "DEFAULT_FILTER_BACKENDS": ["apps.core.api.filters.ColumnFilter"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_THROTTLE_RATES": {"calculators": "600/min"},
    "EXCEPTION_HANDLER": "apps.core.api.errors.handle_exception",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "assetdb",
    "DESCRIPTION": "Walls, their monitoring data, and how long they have left.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVERS": [{"url": PATH_PREFIX}] if PATH_PREFIX else [],
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_PERMISSIONS": ["apps.core.api.auth.Gate"],
    "POSTPROCESSING_HOOKS": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"docExpansion": "none", "validatorUrl": None},
}

UNFOLD = {
    "SITE_TITLE": "assetdb",
    "SITE_HEADER": "assetdb",
    "SITE_SYMBOL": "foundation",
    "SITE_URL": None,
    "SITE_FAVICONS": [{"rel": "icon", "type": "image/svg+xml", "href": f"{STATIC_URL}core/icon.svg"}],
    "STYLES": [f"{STATIC_URL}core/assetdb.css", f"{STATIC_URL}glossary/glossary.css"],
    "SCRIPTS": ["apps.fieldwork.offline.shell.admin_script"],
    "DASHBOARD_CALLBACK": "apps.dashboard.home.context",
    "ACCOUNT": {"navigation": "config.navigation.account"},
    "SIDEBAR": {"navigation": "config.navigation.sidebar"},
    "COLORS": {
        "primary": {
            "50": "#eff6ff",
            "100": "#dbeafe",
            "200": "#bfdbfe",
            "300": "#93c5fd",
            "400": "#60a5fa",
            "500": "#3b82f6",
            "600": "#1d5fd0",
            "700": "#1a4fae",
            "800": "#1e408a",
            "900": "#1e3a6e",
            "950": "#172554",
        }
    },
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
}
