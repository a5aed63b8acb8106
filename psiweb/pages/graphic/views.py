"""The network graphic of one hour, on the screen and as a PDF."""

from django.http import HttpResponse
from django.urls import path
from django.utils.http import content_disposition_header

from psiweb.downloads import asked_language, by_worker, is_long
from psiweb.pages.comparing.choice import options
from psiweb.pages.editing.line_editor import USUAL_CATEGORIES
from psiweb.pages.frame import Frame, scenario_page
from psiweb.pages.graphic.choices import GraphicChoices
from psiweb.pages.graphic.side import side_panel
from psiweb.pages.results.drawn_times import drawn_for, shows_draft
from services.errors import WrongStateError
from solver.formats.pdf.graphic import draw_graphic
from solver.formats.pdf.paper import Paper
from solver.plots.graphic import has_few_stations
from solver.text.languages import reading_in
from solver.text.message import phrase


@scenario_page
def graphic(frame: Frame) -> HttpResponse:
    drawn, is_draft = drawn_for(frame), shows_draft(frame)
    can_edit = is_draft and frame.edits
    if drawn is None or not (drawn.scenario.runs or can_edit):
        return frame.render("scenarios/graphic.html")
    choices = GraphicChoices(frame, drawn)
    context = {
        "choices": choices,
        "graphic": choices.graphic,
        "versions": options(frame, [choices.against] if choices.against else []),
        "categories": dict.fromkeys([*choices.categories, *USUAL_CATEGORIES]),
        "has_few_stations": has_few_stations(drawn.scenario),
        "is_draft": is_draft,
        "can_edit": can_edit,
        "solve_stays": True,
    }
    return frame.render("scenarios/graphic.html", context | choices.hour | side_panel(choices))


@scenario_page
def as_pdf(frame: Frame) -> HttpResponse:
    if frame.offer and is_long("", frame.offer) and (answer := by_worker(frame.request, frame.scenario, frame.shown)):
        return answer
    with reading_in(asked_language(frame.request)):
        return _printed(frame)


def _printed(frame: Frame) -> HttpResponse:
    if (drawn := drawn_for(frame)) is None or not (choices := GraphicChoices(frame, drawn)).graphic.boxes:
        raise WrongStateError(phrase("There is no network graphic to print."))
    paper = Paper(choices.caption, "a3")
    draw_graphic(paper, choices.graphic, frame.day_name, choices.hour["hour_s"])
    name = content_disposition_header(as_attachment=True, filename="network-graphic.pdf")
    return HttpResponse(paper.close(), content_type="application/pdf", headers={"Content-Disposition": name})


urlpatterns = [
    path("scenarios/<int:pk>/graphic/", graphic, name="graphic"),
    path("scenarios/<int:pk>/graphic/pdf/", as_pdf, name="graphic-pdf"),
]
