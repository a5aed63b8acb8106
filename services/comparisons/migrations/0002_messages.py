from django.db import migrations

from services.migrating import text_to_messages


class Migration(migrations.Migration):
    dependencies = [("comparisons", "0001_initial")]

    operations = [
        *text_to_messages("comparisons", "study", "error", blank=True),
    ]
