from collections.abc import Callable
from typing import Any

from django.db import migrations

from services.scenarios.pieces import Contents, DocumentField, as_stored, joined


def rewriting(change: Callable[..., Any]) -> Callable[..., None]:
    """The columns are still plain JSON to Django here. One row at a time, since each may have megabytes."""

    def rewrite(apps: Any, _: Any) -> None:
        pieces = apps.get_model("scenarios", "Piece").objects
        for model, key in (("Scenario", "pk"), ("Version", "scenario")):
            rows = apps.get_model("scenarios", model).objects
            for pk, scenario in list(rows.values_list("pk", key)):
                before = rows.values_list("document", flat=True).get(pk=pk)
                if (after := change(before, scenario, pieces)) is not before:
                    rows.filter(pk=pk).update(document=after)

    return rewrite


def whole(stored: Any, _: int, pieces: Any) -> Any:
    return joined(Contents(*stored), pieces) if isinstance(stored, list) else stored


class Migration(migrations.Migration):
    dependencies = [("scenarios", "0009_piece")]

    operations = [
        migrations.RunPython(rewriting(as_stored), rewriting(whole)),
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.AlterField("scenario", "document", DocumentField()),
                migrations.AlterField("version", "document", DocumentField()),
            ]
        ),
    ]
