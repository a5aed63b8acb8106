"""The page that a busy reader stops after: the planner's summary, a card for each variant, and the key figures."""

from itertools import groupby

from babel.dates import format_date

from solver.formats.pdf.paper import BAND, MUTED, RULE, WHITE, Box, Paper
from solver.formats.pdf.typesetting import INK, Type, width_of, wrapped
from solver.reports.dossier.appraisal import Appraisal, Outcome
from solver.reports.dossier.look import BETTER, NAVY, SMALL, WORSE, figure
from solver.reports.dossier.overview import SERVICE, KeyFigure, key_figures
from solver.text import dossier as words
from solver.text.languages import readers_code
from solver.text.message import paragraph, phrase, said

_LABELS = 205
_ROW, _CARD, _GAP = 15.5, 122, 8
_MEASURES_NAMED = 6
_CELL, _PALE = Type(8.5), "#c5d3e8"


def draw_first_page(paper: Paper, appraisal: Appraisal) -> None:
    contents = appraisal.contents
    body = paper.new_bare_page(phrase("At a glance"), contents.title)
    title = Type(24 if len(contents.title) < 70 else 17, "Bold", WHITE)
    lines = wrapped(contents.title, title, body.width)[:3]
    y = 62 + len(lines) * 1.2 * title.size
    paper.fill(Box(0, 0, paper.size[0], y + 34), NAVY)
    day = format_date(contents.date, "long", locale=readers_code().replace("en", "en_GB"))
    paper.text(body.left, 42, contents.author, Type(10, "Bold", _PALE), width=body.width - 110)
    paper.text(body.right, 42, day, Type(10, color=_PALE), "right")
    for n, line in enumerate(lines, 1):
        paper.text(body.left, 54 + n * 1.2 * title.size, line, title)
    subtitle = words.SUBTITLE(count=len(appraisal.variants))
    paper.text(body.left, y + 14, subtitle, Type(11, color=_PALE))
    y = _draw_summary(paper, body._replace(top=y + 48), contents.summary)
    width = (body.width + _GAP) / len(appraisal.variants)
    for n, outcome in enumerate(appraisal.variants):
        _draw_card(
            paper, Box(body.left + n * width, y, body.left + (n + 1) * width - _GAP, y + _CARD), appraisal, outcome
        )
    notes = [words.FIGURES_OF(day=contents.day_name), *[words.ESTIMATED()] * appraisal.demand.is_estimate]
    if any(map(appraisal.rests_on_the_limit, appraisal.variants)):
        notes.append(words.RESTS_ON_THE_LIMIT(limit=appraisal.demand.terms.limit_s))
    footnote = wrapped(paragraph(*notes), SMALL, body.width)
    y = _Table(paper, body._replace(top=y + _CARD + 4, bottom=body.bottom - 11 * len(footnote)), appraisal).draw()
    for n, line in enumerate(footnote):
        paper.text(body.left, y + 14 + 11 * n, line, SMALL)


def _draw_summary(paper: Paper, box: Box, text: str) -> float:
    """Gives where it ends. A long one is set smaller and as one paragraph, so that the figures stay on the page."""
    type_ = Type(10.5)
    lines = [line for part in text.splitlines() if part.strip() for line in wrapped(part, type_, box.width)]
    while len(lines) * type_.size > 85:
        type_ = Type(type_.size - 0.5)
        lines = wrapped(" ".join(text.split()), type_, box.width)
    for n, line in enumerate(lines, 1):
        paper.text(box.left, box.top + n * 1.4 * type_.size - 4, line, type_)
    return box.top + len(lines) * 1.4 * type_.size + 12 * bool(lines)


def _draw_card(paper: Paper, box: Box, appraisal: Appraisal, outcome: Outcome) -> None:
    rates, room = appraisal.contents.rates, box.width - 20
    saved = round(60 * appraisal.minutes_saved(outcome))
    more = round(appraisal.yearly_cost(outcome), 1) - round(appraisal.yearly_cost(appraisal.today), 1)
    span = phrase("{seconds:number} s", seconds=abs(saved))
    if abs(saved) >= 60:
        span = phrase("{minutes} min", minutes=figure(abs(saved) / 60, 1))
    time = span, words.CARD_FASTER() if saved >= 0 else words.CARD_SLOWER()
    building = rates.millions(outcome.investment) if outcome.construction else phrase("Nothing"), words.CARD_TO_BUILD()
    yearly = rates.millions(round(abs(more), 1)), words.CARD_MORE() if more >= 0 else words.CARD_LESS()
    paper.fill(box, BAND)
    paper.fill(box._replace(bottom=box.top + 2.5), NAVY)
    paper.text(box.left + 10, box.top + 19, outcome.name, Type(11.5 if room > 150 else 9.5, "Bold", NAVY), width=room)
    colors = BETTER if saved > 0 else WORSE if saved else INK, INK, INK
    for n, ((value, label), color) in enumerate(zip((time, building, yearly), colors, strict=True)):
        y = box.top + 40 + 30 * n
        size = min(14, 14 * room / width_of(said(value), Type(14, "Bold")) - 0.1)
        paper.text(box.left + 10, y, value, Type(size, "Bold", color))
        paper.text(box.left + 10, y + 11, label, SMALL._replace(size=8 if room > 130 else 7), width=room)


class _Table:
    """A column for today and for each variant. Its rows are as high as the page allows."""

    def __init__(self, paper: Paper, box: Box, appraisal: Appraisal) -> None:
        self.paper, self.box, self.appraisal, self.y = paper, box, appraisal, box.top
        self.figures = key_figures(appraisal)
        self.labels = _LABELS - 20 * (len(appraisal.variants) > 2)
        self.first = 50.0
        self.width = (box.width - self.labels - self.first) / len(appraisal.variants)
        self.aside = min(0.47 * self.width, 48)
        """The room for a figure's change, to its right."""
        self.lines = max(3, min(12, int(box.height - _ROW * (len(self.figures) + 4.6) - 36) // 10))
        """For the names of the measures."""
        self.built = [self._measures(outcome) for outcome in appraisal.variants]
        self.built_height = 10 * max(map(len, self.built)) + 6
        self.row = min(_ROW + 2, (box.height - self.built_height - 30) / (len(self.figures) + 4.6))

    def draw(self) -> float:
        """Gives where it ends."""
        bold = Type(8.5, "Bold")
        for column, outcome in enumerate(self.appraisal.outcomes):
            room = (self.width if column else self.first + 60) - 6
            lines = wrapped(outcome.name, bold, room)
            over_figures = column and width_of(outcome.name, bold) <= room - self.aside
            x = self._right(column) - self.aside * over_figures
            for n, line in enumerate(reversed([lines[0], " ".join(lines[1:])][: len(lines)])):
                self.paper.text(x, self.y + 18 - 10 * n, line, bold, "right", room)
        self.y += 24
        self._rule(INK, 0.9)
        for group, figures in groupby(self.figures, key=lambda one: one.group):
            self._heading(group)
            for one in figures:
                self._figure(one)
            if group == SERVICE:
                self._building()
        return self.y

    def _right(self, column: int) -> float:
        return self.box.left + self.labels + self.first + column * self.width - 3

    def _rule(self, color: str = RULE, width: float = 0.4) -> None:
        self.paper.line([(self.box.left, self.y), (self.box.right, self.y)], color, width)

    def _heading(self, text: str) -> None:
        self.y += 1.15 * self.row
        self.paper.text(self.box.left, self.y - 4, text, Type(9, "Bold", NAVY))
        self._rule()

    def _figure(self, one: KeyFigure) -> None:
        type_, today = _CELL._replace(face="Bold") if one.is_total else _CELL, one.values[0]
        type_ = type_._replace(size=8.5 if self.width > 90 else 7.5 if self.width > 75 else 6.5)
        self.y += self.row
        y = self.y - self.row / 2 + 3
        self.paper.text(self.box.left, y, one.label, type_, width=self.labels + self.first - 40)
        for column, value in enumerate(one.values):
            x = self._right(column) - self.aside * bool(column)
            self.paper.text(x, y, figure(value, one.decimals), type_, "right")
            if column and value is not None and today is not None:
                change = round(round(value, one.decimals) - round(today, one.decimals), one.decimals)
                color = MUTED if not one.better else BETTER if change * one.better > 0 else WORSE
                text = figure(change, one.decimals, signed=True) * bool(change)
                self.paper.text(self._right(column), y, text, Type(type_.size - 1, color=color), "right")
        self._rule(*((INK, 0.9) if one.is_total else ()))

    def _building(self) -> None:
        self._heading(phrase("What must be built"))
        self.paper.text(self.box.left, self.y + 11, phrase("Measures"), _CELL)
        self.paper.text(self._right(0), self.y + 11, "–", _CELL, "right")
        for column, lines in enumerate(self.built, 1):
            for n, line in enumerate(lines):
                self.paper.text(self._right(column - 1) + 14, self.y + 11 + 10 * n, line, Type(7.5))
        self.y += self.built_height
        self._rule()

    def _measures(self, outcome: Outcome) -> list[str]:
        """The dearest by name, as far as there is room."""
        names, type_ = [one.name for one in sorted(outcome.construction, key=lambda one: -one.cost)], Type(7.5)
        for count in range(min(len(names), _MEASURES_NAMED), 0, -1):
            lines = [
                ("   " if n else "•  ") + line
                for name in names[:count]
                for n, line in enumerate(wrapped(name, type_, self.width - 21))
            ]
            lines += [words.AND_MORE(count=len(names) - count)] * (count < len(names))
            widest = max(width_of(word, type_) for name in names[:count] for word in said(name).split() or [""])
            if len(lines) <= self.lines and widest <= self.width - 21:
                return lines
        return [words.MEASURES(count=len(names)) if names else phrase("Nothing")]
