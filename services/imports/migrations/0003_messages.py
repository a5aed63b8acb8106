from django.db import migrations

from services.migrating import json_to_messages, text_to_messages


class Migration(migrations.Migration):
    dependencies = [("imports", "0002_tables_and_questions")]

    operations = [
        *text_to_messages("imports", "import", "error", blank=True),
        json_to_messages("import", "faults", default=list),
    ]
