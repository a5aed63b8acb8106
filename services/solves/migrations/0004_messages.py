from typing import Any

from django.db import migrations

from services.migrating import json_to_messages, text_to_messages

_SIGNS_OF_A_LAPSE = (
    ", where a train is cancelled: ",
    ", where a train does not run: ",
    ", where the train belongs to another run that does not keep it: ",
)


def mark_lapses(apps: Any, _: Any) -> None:
    """Pages list lapsed links apart from other notes, and from now on know them by their template."""
    results = apps.get_model("solves", "Result").objects
    for pk, notes in list(results.values_list("pk", "notes")):
        results.filter(pk=pk).update(notes=list(map(_marked, notes)))


def _marked(note: str) -> Any:
    if any(sign in note for sign in _SIGNS_OF_A_LAPSE):
        return {"message": "lapse.in_english", "parameters": {"text": note}, "text": note}
    return note


def keep_english(apps: Any, _: Any) -> None:
    results = apps.get_model("solves", "Result").objects
    for pk, notes in list(results.values_list("pk", "notes")):
        results.filter(pk=pk).update(notes=[note["text"] if isinstance(note, dict) else note for note in notes])


class Migration(migrations.Migration):
    dependencies = [("solves", "0003_solution")]

    operations = [
        *text_to_messages("solves", "solve", "error", blank=True),
        migrations.RunPython(mark_lapses, keep_english),
        json_to_messages("result", "conflicts", default=list),
        json_to_messages("result", "notes", default=list),
    ]
