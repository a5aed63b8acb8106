from django.db import migrations

from services.migrating import json_to_messages, text_to_messages


class Migration(migrations.Migration):
    dependencies = [("offers", "0003_solution")]

    operations = [
        *text_to_messages("offers", "trial", "error", blank=True),
        json_to_messages("trial", "outcome", null=True),
        json_to_messages("draftchange", "summary"),
    ]
