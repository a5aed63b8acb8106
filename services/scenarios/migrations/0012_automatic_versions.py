from datetime import timedelta
from typing import Any

from django.db import migrations


def mark_automatic(apps: Any, _: Any) -> None:
    """Those that Solve has frozen: they have no message, and a solve followed at once. Others stay."""
    solves = apps.get_model("solves", "Solve").objects.filter(source="", version__is_works=False)
    versions = apps.get_model("scenarios", "Version").objects
    rows = solves.values_list("version", "version__message", "version__created_at", "created_at")
    for version, message, frozen_at, solved_at in list(rows):
        if not message and solved_at - frozen_at < timedelta(seconds=5):
            versions.filter(pk=version).update(is_automatic=True)


class Migration(migrations.Migration):
    dependencies = [("scenarios", "0011_clearing"), ("solves", "0004_messages")]

    operations = [migrations.RunPython(mark_automatic, migrations.RunPython.noop)]
