from typing import Any

import django.db.models.deletion
from django.db import migrations, models


def name_scenarios(apps: Any, schema_editor: Any) -> None:
    of_solve = apps.get_model("solves", "Solve").objects.filter(pk=models.OuterRef("after"))
    apps.get_model("comparisons", "Study").objects.update(scenario=of_solve.values("version__scenario"))
    # PostgreSQL makes the new key's index only when no check is pending, and in a restore the update leaves some.
    if schema_editor.connection.vendor == "postgresql":
        schema_editor.connection.check_constraints()


class Migration(migrations.Migration):
    dependencies = [("comparisons", "0003_passengers"), ("scenarios", "0010_documents_in_pieces")]

    operations = [
        migrations.AddField(
            "study",
            "scenario",
            models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.CASCADE, related_name="+", to="scenarios.scenario"
            ),
        ),
        migrations.RunPython(name_scenarios, migrations.RunPython.noop),
    ]
