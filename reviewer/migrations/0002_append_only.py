"""Triggers that refuse any change to the history, and the table that holds the sign-in limits."""

from django.core.management import call_command
from django.db import migrations

STATEMENTS = {
    "postgresql": [
        """CREATE FUNCTION outfall_append_only() RETURNS trigger LANGUAGE plpgsql AS
           $$ BEGIN RAISE EXCEPTION 'the history is append-only'; END $$""",
        """CREATE TRIGGER history_no_change BEFORE UPDATE OR DELETE ON reviewer_event
           FOR EACH ROW EXECUTE FUNCTION outfall_append_only()""",
        """CREATE TRIGGER history_no_truncate BEFORE TRUNCATE ON reviewer_event
           EXECUTE FUNCTION outfall_append_only()""",
    ],
    "sqlite": [
        """CREATE TRIGGER history_no_update BEFORE UPDATE ON reviewer_event
           BEGIN SELECT RAISE(ABORT, 'the history is append-only'); END""",
        """CREATE TRIGGER history_no_delete BEFORE DELETE ON reviewer_event
           BEGIN SELECT RAISE(ABORT, 'the history is append-only'); END""",
        # INSERT OR REPLACE deletes without firing the trigger above.
        """CREATE TRIGGER history_no_replace BEFORE INSERT ON reviewer_event
           WHEN EXISTS (SELECT 1 FROM reviewer_event WHERE sequence = NEW.sequence)
           BEGIN SELECT RAISE(ABORT, 'the history is append-only'); END""",
    ],
}


def forwards(apps, schema_editor):  # type: ignore[no-untyped-def]
    for statement in STATEMENTS[schema_editor.connection.vendor]:
        schema_editor.execute(statement)
    call_command("createcachetable", "outfall_cache", database=schema_editor.connection.alias, verbosity=0)


class Migration(migrations.Migration):
    dependencies = [("reviewer", "0001_initial")]
    operations = [migrations.RunPython(forwards)]
