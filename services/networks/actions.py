from django.contrib.auth.models import User

from services.networks.models import Network
from services.teams.library import save_entry
from services.teams.models import Team
from solver.formats.documents import Document


def save_network(*, user: User, team: Team, name: str, document: Document) -> Network:
    """Keep the network of a valid scenario document in the library."""
    return save_entry(Network, user, team, name, document, (*Network.KEYS, "calendar"))
