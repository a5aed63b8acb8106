"""Which demand prices a dossier. As in a comparison, one that is pasted counts at once, without a new solve."""

import json
from hashlib import sha256

from django.contrib.auth.models import User

from services.comparisons.passengers import current_demands
from services.dossiers.models import Dossier
from services.dossiers.outline import Outline
from services.scenarios.parsing import ParsedScenario
from services.scenarios.selectors import working_copy
from services.solves.models import Solve


def working_demands(user: User, dossier: Dossier, outline: Outline) -> list[ParsedScenario]:
    return [one.scenario for one in current_demands(user, _scenarios(dossier, outline))]


def demand_digest(user: User, dossier: Dossier, outline: Outline) -> str:
    """It changes with the flows, their terms or the stations' weights in any of the working copies."""
    documents = (working_copy(user=user, pk=pk).document for pk in _scenarios(dossier, outline))
    given = [
        (document.get("demand"), {node["id"]: node["weight"] for node in document["nodes"] if "weight" in node})
        for document in documents
    ]
    return sha256(json.dumps(given, sort_keys=True).encode()).hexdigest()


def _scenarios(dossier: Dossier, outline: Outline) -> list[int]:
    """The dossier's own, then those of its timetables from the last to the first."""
    solves = [choice.solve for choice in reversed(outline.choices.values())]
    own = Solve.objects.filter(pk__in=solves, version__scenario__team=dossier.scenario.team_id)
    scenario_of = dict(own.values_list("pk", "version__scenario"))
    return list(dict.fromkeys([dossier.scenario_id, *(scenario_of[pk] for pk in solves if pk in scenario_of)]))
