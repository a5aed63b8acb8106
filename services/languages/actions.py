from django.contrib.auth.models import User

from services.languages.models import UserLanguage
from solver.model.errors import BadInputError
from solver.text.languages import LANGUAGES
from solver.text.message import phrase


def choose_language(*, user: User, code: str) -> None:
    """An empty code follows the browser again."""
    if code and code not in LANGUAGES:
        raise BadInputError.at("language", phrase("must be {choices:or}", choices=LANGUAGES))
    UserLanguage.objects.update_or_create(user=user, defaults={"chosen": code})


def note_browsers_language(*, user: User, code: str) -> None:
    UserLanguage.objects.update_or_create(user=user, defaults={"of_browser": code})
