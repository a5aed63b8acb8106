from django.db import migrations

from services.migrating import text_to_messages


class Migration(migrations.Migration):
    dependencies = [("comments", "0001_initial")]

    operations = [
        *text_to_messages("comments", "thread", "name"),
    ]
