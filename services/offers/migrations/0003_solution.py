"""Times become solutions, which also hold platforms and dropped runs."""

from django.db import migrations

import services.solves.fields


class Migration(migrations.Migration):
    dependencies = [("offers", "0002_offer_kept")]

    operations = [
        migrations.RenameField("offer", "times", "solution"),
        migrations.RunSQL("""UPDATE offers_offer SET "solution" = '{"times":' || "solution" || '}';"""),
        migrations.AlterField("offer", "solution", services.solves.fields.SolutionField()),
    ]
