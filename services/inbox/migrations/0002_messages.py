from django.db import migrations

from services.migrating import text_to_messages


class Migration(migrations.Migration):
    dependencies = [("inbox", "0001_initial")]

    operations = [
        *text_to_messages("inbox", "notification", "title"),
        *text_to_messages("inbox", "notification", "text", blank=True),
    ]
