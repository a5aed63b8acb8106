from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("scenarios", "0004_scenario_archived_at"),
    ]

    operations = [
        migrations.AddField(
            model_name="scenario",
            name="is_private",
            field=models.BooleanField(default=False),
        ),
    ]
