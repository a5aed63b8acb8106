"""An OpenID Connect provider on loopback, by django-oauth-toolkit: `python -m tests.provider PORT FOLDER`.

It checks the client's secret, redirect address and PKCE. Instead of a password it believes the header `X-Subject`.
"""

import sys
from wsgiref.simple_server import make_server

CLIENT = {"client_id": "psiweb", "client_secret": "a secret of the tests"}
REDIRECT = "http://testserver/accounts/sso/done/"
CLAIMS = {
    "1": {"preferred_username": "new comer", "email": "new@example.org", "email_verified": True},
    "2": {"preferred_username": "Planner", "email": "planner@example.org"},
}
ONLY_AT_USERINFO = {
    "standard": {"preferred_username": "łucja", "email": "lucja@example.org", "email_verified": True},
    "entra": {"name": "Anna Meier", "email": "anna.meier@example.org"},
    "unverified": {"given_name": "Jo", "family_name": "Rossi", "email": "@", "email_verified": False},
    "denied": {"email": "boss@example.org", "email_verified": "false"},
    "mixed-up": {"sub": "1", "preferred_username": "somebody-else"},
    "failing": None,  # The endpoint answers with a server error.
}
SUBJECTS = {name: str(number) for number, name in enumerate([*CLAIMS, *ONLY_AT_USERINFO], 1)}
urlpatterns = []


def believe_header(get_response):
    from django.contrib.auth.models import AnonymousUser, User

    def respond(request):
        request.user = User.objects.filter(username=request.headers.get("X-Subject")).first() or AnonymousUser()
        return get_response(request)

    return respond


def validator():
    from oauth2_provider.oauth2_validators import OAuth2Validator

    class Validator(OAuth2Validator):
        def get_additional_claims(self, request):
            return CLAIMS.get(request.user.username, {})

        def get_userinfo_claims(self, request):
            return super().get_userinfo_claims(request) | ONLY_AT_USERINFO.get(request.user.username, {})

    return Validator


def configure(folder):
    import django
    from django.conf import settings
    from jwcrypto.jwk import JWK

    apps = ["django.contrib.auth", "django.contrib.contenttypes", "django.contrib.sessions", "oauth2_provider"]
    settings.configure(
        SECRET_KEY="tests",
        ALLOWED_HOSTS=["127.0.0.1"],
        ROOT_URLCONF=__name__,
        INSTALLED_APPS=apps,
        MIGRATION_MODULES={app.rpartition(".")[2]: None for app in apps},
        MIDDLEWARE=["django.contrib.sessions.middleware.SessionMiddleware", f"{__name__}.believe_header"],
        DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": f"{folder}/provider.sqlite3"}},
        PASSWORD_HASHERS=["django.contrib.auth.hashers.MD5PasswordHasher"],
        OAUTH2_PROVIDER={
            "OIDC_ENABLED": True,
            "OIDC_RSA_PRIVATE_KEY": JWK.generate(kty="RSA", size=2048).export_to_pem(True, None).decode(),
            "OAUTH2_VALIDATOR_CLASS": f"{__name__}.Validator",
            "SCOPES": dict.fromkeys(("openid", "profile", "email"), ""),
            "PKCE_REQUIRED": True,
        },
    )
    django.setup()


def serve(port):
    from django.contrib.auth.models import User
    from django.core.management import call_command
    from django.core.wsgi import get_wsgi_application
    from django.shortcuts import redirect
    from django.urls import include, path
    from django.utils import timezone
    from oauth2_provider.models import Application

    urlpatterns.append(path("", include("oauth2_provider.urls")))
    urlpatterns.append(path("accounts/login/", lambda request: redirect(request.GET["next"])))
    call_command("migrate", run_syncdb=True, verbosity=0, skip_checks=True)
    User.objects.bulk_create(User(pk=pk, username=name, last_login=timezone.now()) for name, pk in SUBJECTS.items())
    kind = {"client_type": "confidential", "authorization_grant_type": "authorization-code", "algorithm": "RS256"}
    Application.objects.create(redirect_uris=REDIRECT, skip_authorization=True, **kind, **CLIENT)
    make_server("127.0.0.1", port, get_wsgi_application()).serve_forever()


if __name__ == "__main__":
    configure(sys.argv[2])
    Validator = validator()
    serve(int(sys.argv[1]))
