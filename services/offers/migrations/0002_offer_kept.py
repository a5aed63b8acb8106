from django.apps.registry import Apps
from django.db import migrations

import services.fields


def tell_replaced_from_withdrawn(apps: Apps, _schema_editor: object) -> None:
    """0.1.0 logged a replaced path as withdrawn, with the change's title as the reason."""
    steps = apps.get_model("offers", "Step").objects
    withdrawals = steps.filter(action="withdraw", reason__startswith="Replaced by “")
    replaced = steps.filter(action="accept").values("request__replaces")
    withdrawals.filter(request__in=replaced).update(action="replace")


class Migration(migrations.Migration):
    dependencies = [("offers", "0001_initial")]

    operations = [
        migrations.AddField(model_name="offer", name="kept", field=services.fields.JsonTextField(default=dict)),
        migrations.RunPython(tell_replaced_from_withdrawn, migrations.RunPython.noop),
    ]
