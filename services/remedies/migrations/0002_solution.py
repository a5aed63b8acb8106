"""Times become solutions, which also hold platforms and dropped runs."""

from django.db import migrations

import services.solves.fields


class Migration(migrations.Migration):
    dependencies = [("remedies", "0001_initial")]

    operations = [
        migrations.RenameField("remedy", "times", "solution"),
        migrations.RunSQL("""UPDATE remedies_remedy SET "solution" = '{"times":' || "solution" || '}';"""),
        migrations.AlterField("remedy", "solution", services.solves.fields.SolutionField()),
    ]
