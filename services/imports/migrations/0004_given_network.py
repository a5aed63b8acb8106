import django.db.models.deletion
from django.db import migrations, models

import services.fields


class Migration(migrations.Migration):
    dependencies = [
        ("imports", "0003_messages"),
        ("networks", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="import",
            name="matches",
            field=services.fields.JsonTextField(null=True),
        ),
        migrations.AddField(
            model_name="import",
            name="network",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to="networks.network"
            ),
        ),
        migrations.AddField(
            model_name="import",
            name="whole_network",
            field=services.fields.JsonTextField(null=True),
        ),
    ]
