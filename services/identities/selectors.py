from services.identities.claims import Claims
from services.identities.models import Identity


def identity_of(claims: Claims) -> Identity | None:
    return Identity.objects.filter(issuer=claims["iss"], subject=claims["sub"]).first()
