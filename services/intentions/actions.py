from django.contrib.auth.models import User

from services.intentions.models import Intention
from services.teams.library import save_entry
from services.teams.models import Team
from solver.formats.documents import Document


def save_intention(*, user: User, team: Team, name: str, document: Document) -> Intention:
    """Keep the pSI of a valid scenario document in the library."""
    return save_entry(Intention, user, team, name, document, Intention.KEYS)
