"""One request: its times and diagram, its runs in the line editor, and its comments."""

import json
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect

from psiweb.pages.editing.line_editor import render_line_editor
from psiweb.pages.requests.drawing import diagram_panel
from psiweb.pages.requests.sheet import Sheet, request_page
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

MOST_TOPICS = 500


@request_page
def overview(sheet: Sheet) -> HttpResponse:
    refusal: dict[str, Any] = {}
    status = 200
    if sheet.http.method == "POST":
        try:
            return redirect(perform(sheet))
        except (BadInputError, WrongStateError) as error:
            # What was typed stays in its dialog.
            refusal = {
                "refusal": str(on_screen(error)),
                "posted": sheet.http.POST,
                "typed_times": sheet.http.POST.getlist("times"),
            }
            status = status_of(error) or status
    with skipped_if_disk_is_full():
        mark_read(user=sheet.user, path=sheet.row.get_absolute_url())
    related = visible_requests(user=sheet.user)
    context = {
        "tables": (tables := run_tables(sheet)),
        "first_run": next(iter(sheet.row.names.get("runs", {}).values()), ""),
        "is_endangered": is_endangered(sheet.row),
        "lacks_trains": any(table["losses"] for table in tables),
        "log": log_entries(sheet),
        "replaced": related.filter(pk=sheet.row.replaces_id or 0).first(),
        "changes": (changes := list(related.filter(replaces=sheet.row))),
        "has_open_change": any(change.state in (State.SUBMITTED, *UNSETTLED) for change in changes),
    }
    for table, text in zip(tables, refusal.get("typed_times", ()), strict=False):
        table["typed"] = text
    return sheet.render("requests/overview.html", context | dialogs(sheet) | diagram_panel(sheet) | refusal, status)


@request_page
def runs(sheet: Sheet) -> HttpResponse:
    if not sheet.takes_part:
        raise NotFoundError("What was requested is between the operator and the planners.")
    draft = RequestDraft(sheet.user, sheet.row.pk) if sheet.is_private else sheet.row.asked
    teams = {"team": sheet.row.team, "teams": visible_teams(user=sheet.user), "plans": sheet.plans}
    context = {"sheet": sheet, "for_operator": True, **teams}
    return render_line_editor(sheet.http, "requests/runs.html", context, draft)


@request_page
def comments(sheet: Sheet) -> HttpResponse:
    """The board that static/js/comments/board.js fetches."""
    if not sheet.takes_part:
        raise NotFoundError("Observers take no part in the discussion.")
    topics = list(topics_of(sheet.row).items())[:MOST_TOPICS]
    members = audience_for(sheet.row).members(sheet.row.team).exclude(user=sheet.user)
    context = {
        "topics": [(json.dumps(key), name[0].upper() + name[1:]) for key, name in topics],
        "threads": threads_on(user=sheet.user, request=sheet.row),
        "names": json.dumps([member.user.username for member in members]),
    }
    return sheet.render("requests/comments.html", context)
