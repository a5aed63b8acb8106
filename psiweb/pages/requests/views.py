"""One request: its times and diagram, its runs in the line editor, and its comments."""

import json
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect

from psiweb.pages.editing.line_editor import render_line_editor
from psiweb.pages.requests.drawing import diagram_panel
from psiweb.pages.requests.frame import RequestFrame, request_page
from psiweb.pages.requests.steps import dialogs, perform
from psiweb.pages.requests.times import log_entries, run_tables
from psiweb.refusals import status_of
from services.disk import skipped_if_disk_is_full
from services.errors import NotFoundError, WrongStateError
from services.inbox.actions import mark_read
from services.offers.discussing import audience_for, threads_on, topics_of
from services.offers.drafting import RequestDraft
from services.offers.selectors import is_endangered, visible_requests
from services.offers.states import UNSETTLED, State
from services.teams.selectors import visible_teams
from solver.formats.scenario import on_screen
from solver.model.errors import BadInputError
from solver.text.faults import reason_of
from solver.text.message import capitalised, phrase

MOST_TOPICS = 500


@request_page
def overview(frame: RequestFrame) -> HttpResponse:
    refusal: dict[str, Any] = {}
    status = 200
    if frame.http.method == "POST":
        try:
            return redirect(perform(frame))
        except (BadInputError, WrongStateError) as error:
            # What was typed stays in its dialog.
            refusal = {
                "refusal": reason_of(on_screen(error)),
                "posted": frame.http.POST,
                "typed_times": frame.http.POST.getlist("times"),
            }
            status = status_of(error) or status
    with skipped_if_disk_is_full():
        mark_read(user=frame.user, path=frame.row.get_absolute_url())
    related = visible_requests(user=frame.user)
    context = {
        "tables": (tables := run_tables(frame)),
        "first_run": next(iter(frame.row.names.get("runs", {}).values()), ""),
        "is_endangered": is_endangered(frame.row),
        "lacks_trains": any(table["losses"] for table in tables),
        "log": log_entries(frame),
        "replaced": related.filter(pk=frame.row.replaces_id or 0).first(),
        "changes": (changes := list(related.filter(replaces=frame.row))),
        "has_open_change": any(change.state in (State.SUBMITTED, *UNSETTLED) for change in changes),
    }
    for table, text in zip(tables, refusal.get("typed_times", ()), strict=False):
        table["typed"] = text
    return frame.render("requests/overview.html", context | dialogs(frame) | diagram_panel(frame) | refusal, status)


@request_page
def runs(frame: RequestFrame) -> HttpResponse:
    if not frame.takes_part:
        raise NotFoundError(phrase("What was requested is between the operator and the planners."))
    draft = RequestDraft(frame.user, frame.row.pk) if frame.is_private else frame.row.asked
    teams = {"team": frame.row.team, "teams": visible_teams(user=frame.user), "plans": frame.plans}
    context = {"request_frame": frame, "for_operator": True, **teams}
    return render_line_editor(frame.http, "requests/runs.html", context, draft)


@request_page
def comments(frame: RequestFrame) -> HttpResponse:
    """The board that static/js/comments/board.js fetches."""
    if not frame.takes_part:
        raise NotFoundError(phrase("Observers take no part in the discussion."))
    topics = list(topics_of(frame.row).items())[:MOST_TOPICS]
    members = audience_for(frame.row).members(frame.row.team).exclude(user=frame.user)
    context = {
        "topics": [(json.dumps(key), capitalised(name)) for key, name in topics],
        "threads": threads_on(user=frame.user, request=frame.row),
        "names": json.dumps([member.user.username for member in members]),
    }
    return frame.render("requests/comments.html", context)
