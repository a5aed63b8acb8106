from django import template

from psiweb.pages.help.screens import help_url_for

register = template.Library()


@register.simple_tag(takes_context=True)
def help_url(context: template.Context) -> str:
    """The address of the help on the screen that is being drawn. Error pages are drawn without a request."""
    match = getattr(context.get("request"), "resolver_match", None)
    return help_url_for(match.url_name if match else None)
