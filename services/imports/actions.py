from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from services.errors import NotFoundError, StaleError, WrongStateError, found
from services.fields import storable
from services.imports.models import Import, Upload
from services.imports.options import stored
from services.imports.selectors import get_import, unsaved_imports
from services.jobs.actions import request_stop, submit, update_job
from services.jobs.broker import wake_worker
from services.jobs.models import State
from services.networks.models import Network
from services.scenarios.actions import create_scenario, freeze_version
from services.scenarios.messages import IMPORTED
from services.scenarios.models import Scenario
from services.solves.actions import keep_given_times
from services.teams.models import Team
from services.teams.rules import EDIT_PLANS, require
from solver.formats.archive import UPLOAD_BYTES
from solver.formats.documents import refuse_oversized
from solver.formats.reading import ImportOptions
from solver.text.message import phrase

MOST_UNSAVED = 5
"""For each user."""
KEPT_FOR = timedelta(days=1)
CLEAN_EVERY_S = 600


@transaction.atomic
def start_import(
    *,
    user: User,
    team: Team,
    name: str,
    content: bytes,
    options: ImportOptions | None = None,
    network: Network | None = None,
) -> Import:
    require(user, EDIT_PLANS, team)
    _require_own(team, network)
    name = storable(name)[-200:] or "file"
    refuse_oversized(len(content), name, UPLOAD_BYTES)
    # A file that could not be read leaves nothing to choose, so it need not be kept.
    unsaved_imports(user=user).filter(state=State.FAILED, choices=None, questions=None).delete()
    if unsaved_imports(user=user).count() >= MOST_UNSAVED:
        raise WrongStateError(
            phrase("You have {most_unsaved} imports under way. Save or discard one first.", most_unsaved=MOST_UNSAVED)
        )
    choice = stored(options or ImportOptions())
    job = Import(team=team, name=name, options=choice, network=network, chosen_at=timezone.now(), created_by=user)
    submit(job)
    Upload.objects.create(job=job, content=content)
    return job


@transaction.atomic
def choose(*, user: User, job: Import, options: ImportOptions, network: Network | None = None) -> Import:
    """Read the file again. A worker that is still at the last choice gives it up."""
    job = _lock(user, job)
    _require_own(job.team, network)
    unread = {"progress": 0, "step": "", "error": "", "faults": [], "document": None, "times": None, "report": []}
    unread |= {"date": None, "platforms": [], "questions": None, "network": network}
    if network != job.network:
        unread["matches"] = None
    update_job(job, {}, state=State.QUEUED, options=stored(options), chosen_at=timezone.now(), **unread)
    transaction.on_commit(wake_worker)
    return job


@transaction.atomic
def save_import(
    *, user: User, job: Import, name: str = "", revision: int | None = None, private: bool = False
) -> Scenario:
    """The file's own times become a result of the first version. `revision` is that of the preview which was seen."""
    job = _lock(user, job)
    if job.state != State.FINISHED:
        raise WrongStateError(phrase("The file has not been read, so there is nothing to save."))
    if revision not in (None, job.revision):
        raise StaleError(phrase("The file has been read again since your preview. Look at it once more."))
    document = job.document | ({"name": name.strip()} if name.strip() else {})
    scenario = create_scenario(user=user, team=job.team, document=document, private=private)
    if job.network:
        scenario.network = job.network
        scenario.save(update_fields=["network"])
    if job.times is not None:
        version = freeze_version(user=user, scenario=scenario, message=IMPORTED(file=job.name))
        keep_given_times(user=user, version=version, times=job.solution, source=job.name)
    emptied = dict.fromkeys(("document", "times", "choices", "tables", "whole_network"))
    update_job(job, {}, scenario=scenario, platforms=[], **emptied)
    Upload.objects.filter(job=job).delete()
    return scenario


@transaction.atomic
def discard_import(*, user: User, job: Import) -> None:
    job = _lock(user, job)
    if job.state == State.RUNNING:  # Its worker still needs the row; `clean_away` takes it later.
        request_stop(job)
        Upload.objects.filter(job=job).delete()
    else:
        job.delete()


def clean_away() -> None:
    """Remove the imports that were discarded, or left alone for a day."""
    abandoned = Q(stop_requested=True) | Q(chosen_at__lt=timezone.now() - KEPT_FOR)
    Import.objects.filter(abandoned, scenario=None).exclude(state=State.RUNNING).only("pk").delete()


def _require_own(team: Team, network: Network | None) -> None:
    if network and network.team_id != team.pk:
        raise NotFoundError(phrase("The team's library has no such network."))


def _lock(user: User, job: Import) -> Import:
    found(Import.objects.select_for_update().only("pk"), pk=job.pk)
    job = get_import(user=user, pk=job.pk)
    require(user, EDIT_PLANS, job.team)
    if job.scenario_id:
        raise WrongStateError(phrase("This import has been saved as a scenario."))
    return job
