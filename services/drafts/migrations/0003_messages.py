from django.db import migrations

from services.migrating import json_to_messages


class Migration(migrations.Migration):
    dependencies = [("drafts", "0002_receipt")]

    operations = [
        json_to_messages("receipt", "answer"),
    ]
