"""The Dossier tab of Compare."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path

from psiweb.pages.dossiers.form import DossierForm
from psiweb.pages.forms import faults_shown_in, refusals_as_toasts
from psiweb.pages.frame import Frame, scenario_page
from services.dossiers.actions import make_dossier, save_dossier, stop_making
from services.dossiers.selectors import dossier_of, finished_edition, is_up_to_date, outline_of, visible_dossiers
from services.errors import StaleError
from solver.text.faults import reason_of
from solver.text.message import paragraph, phrase


@scenario_page
def dossier(frame: Frame) -> HttpResponse:
    user, scenario, data = frame.user, frame.scenario, frame.request.POST.copy() or None
    saved = dossier_of(user=user, scenario=scenario)
    revision = saved.revision if saved else 0
    form = DossierForm(data, frame, outline_of(user=user, scenario=scenario), revision)
    if data is not None:
        scenario.refuse_if_archived()
    if data and form.is_valid():
        try:
            with faults_shown_in(form):
                return _save(frame, form)
        except StaleError as error:
            data["revision"] = str(revision)
            form.add_error(
                None,
                paragraph(reason_of(error), phrase("Yours is below, and not saved. Save again to replace theirs.")),
            )
    others = visible_dossiers(user=user).filter(scenario__team=scenario.team, scenario__archived_at=None)
    context = {"form": form, "others": () if saved else others.order_by("-saved_at")[:3], **_edition(frame)}
    return frame.render("dossiers/dossier.html", context, 400 if form.errors else 200)


def _save(frame: Frame, form: DossierForm) -> HttpResponse:
    save_dossier(
        user=frame.user, scenario=frame.scenario, outline=form.outline(), revision=form.cleaned_data["revision"]
    )
    if "make" in frame.request.POST:
        with refusals_as_toasts(frame.request):
            make_dossier(user=frame.user, scenario=frame.scenario)
    else:
        messages.success(frame.request, phrase("The dossier is saved."))
    return redirect(frame.url("pages:dossier"))


@scenario_page
def edition(frame: Frame) -> HttpResponse:
    """The region that tells how far the files are. A POST cancels them."""
    if frame.request.method == "POST":
        stop_making(user=frame.user, scenario=frame.scenario)
        return redirect(frame.url("pages:dossier"))
    return frame.render("dossiers/edition.html", _edition(frame))


def _edition(frame: Frame) -> dict[str, Any]:
    if (saved := dossier_of(user=frame.user, scenario=frame.scenario)) is None:
        return {}
    finished = finished_edition(saved)
    is_current = finished and is_up_to_date(user=frame.user, edition=finished)
    return {"dossier": saved, "latest": saved.editions.first(), "finished": finished, "is_up_to_date": is_current}


urlpatterns = [
    path("scenarios/<int:pk>/dossier/", dossier, name="dossier"),
    path("scenarios/<int:pk>/dossier/edition/", edition, name="dossier-edition"),
]
