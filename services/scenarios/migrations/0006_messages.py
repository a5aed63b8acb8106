from django.db import migrations

from services.migrating import json_to_messages, text_to_messages


class Migration(migrations.Migration):
    dependencies = [("scenarios", "0005_scenario_is_private")]

    operations = [
        *text_to_messages("scenarios", "version", "message", blank=True),
        json_to_messages("change", "summary", default=list),
    ]
