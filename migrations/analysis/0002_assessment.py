from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("analysis", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Assessment",
            fields=[
                ("dataset_id", models.BigIntegerField(primary_key=True, serialize=False)),
                ("revision", models.BigIntegerField()),
                ("code_version", models.CharField(max_length=40)),
                ("league", models.JSONField()),
                ("values", models.JSONField()),
            ],
        ),
    ]
