from django.db import migrations

import services.fields


class Migration(migrations.Migration):
    dependencies = [
        ("solves", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="solve",
            name="free_runs",
            field=services.fields.JsonTextField(default=list),
        ),
    ]
