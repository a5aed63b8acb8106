"""Several variants against today, as one PDF and one workbook, for readers who are no planners."""

from collections.abc import Callable

from solver.formats.pdf.paper import Paper
from solver.reports.dossier.appraisal import appraise
from solver.reports.dossier.chapters import draw_assumptions, draw_conclusion, draw_passengers, draw_variants
from solver.reports.dossier.contents import Contents
from solver.reports.dossier.first_page import draw_first_page
from solver.reports.dossier.hubs import draw_hubs
from solver.reports.dossier.timetables import draw_corridors, draw_graphics
from solver.reports.dossier.workbook import dossier_book

_CHAPTERS = (
    draw_first_page,
    draw_variants,
    draw_graphics,
    draw_corridors,
    draw_passengers,
    draw_hubs,
    draw_conclusion,
    draw_assumptions,
)


def dossier_files(contents: Contents, on_progress: Callable[[float], None] = lambda share: None) -> tuple[bytes, bytes]:
    """The PDF and the workbook. To stop, raise from `on_progress`."""
    appraisal = appraise(contents, lambda share: on_progress(share / 2))
    paper = Paper(contents.title)
    for done, draw in enumerate(_CHAPTERS, 1):
        draw(paper, appraisal)
        on_progress(0.5 + done / (len(_CHAPTERS) + 1) / 2)
    return paper.close(), dossier_book(appraisal)
