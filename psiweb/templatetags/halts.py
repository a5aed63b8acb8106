"""For the Network screen's dialogs that insert a station and remove a halt."""

from django import template

from psiweb.pages.editing.halts import SectionChoice, choices_from, removable_halts
from solver.model.network import Node, Section
from solver.model.scenario import Scenario

register = template.Library()


@register.filter
def as_choice(section: Section, offer: Scenario) -> list[SectionChoice]:
    return choices_from(offer, {section.id: section.a})


@register.filter
def is_halt(node: Node, offer: Scenario) -> bool:
    return bool(removable_halts(offer, [node.id]))
