from django.contrib.auth.models import User

from services.languages.models import UserLanguage
from solver.text.languages import LANGUAGES


def chosen_language(*, user: User) -> str:
    """Its code; empty where the user leaves it to the browser."""
    code = UserLanguage.objects.filter(user=user).values_list("chosen", flat=True).first()
    return code if code and code in LANGUAGES else ""


def language_for_mail(*, user: User) -> str:
    codes = UserLanguage.objects.filter(user=user).values_list("chosen", "of_browser").first() or ()
    return next((code for code in codes if code in LANGUAGES), "en")
