"""Times become solutions, which also hold platforms and dropped runs."""

from django.db import migrations

import services.solves.fields


class Migration(migrations.Migration):
    dependencies = [("solves", "0002_free_runs")]

    operations = [
        migrations.RenameField("result", "times", "solution"),
        migrations.RunSQL("""UPDATE solves_result SET "solution" = '{"times":' || "solution" || '}';"""),
        migrations.AlterField("result", "solution", services.solves.fields.SolutionField(null=True)),
        migrations.RunSQL("""UPDATE solves_result SET "partial" = '{"times":' || "partial" || '}';"""),
        migrations.AlterField("result", "partial", services.solves.fields.SolutionField(null=True)),
    ]
