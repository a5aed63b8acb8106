from django.db import migrations

from services.migrating import json_to_messages


class Migration(migrations.Migration):
    dependencies = [("imports", "0005_platforms")]

    operations = [
        json_to_messages("import", "tables", null=True),
        json_to_messages("import", "questions", null=True),
        json_to_messages("import", "report", default=list),
    ]
