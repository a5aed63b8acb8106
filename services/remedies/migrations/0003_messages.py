from django.db import migrations

from services.migrating import json_to_messages, text_to_messages


class Migration(migrations.Migration):
    dependencies = [("remedies", "0002_solution")]

    operations = [
        *text_to_messages("remedies", "remedysearch", "error", blank=True),
        *text_to_messages("remedies", "remedy", "title"),
        json_to_messages("remedy", "changes"),
        json_to_messages("remedy", "effects"),
    ]
