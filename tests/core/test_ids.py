from copy import copy

from django.core.management import call_command
from django.db import connection

from apps.inventory.models import Wall
from tests import build


def test_an_upgrade_gives_no_new_wall_the_id_of_a_deleted_one(transactional_db):
    project = build.project()
    deleted_id = Wall.objects.create(project=project, code="OLD").pk
    Wall.objects.get(code="OLD").delete()
    name = Wall._meta.get_field("name")
    longer = copy(name)
    longer.max_length += 1
    with connection.schema_editor() as editor:  # as a migration does
        editor.alter_field(Wall, name, longer)
        editor.alter_field(Wall, longer, name)
    call_command("migrate", verbosity=0, skip_checks=True)
    assert Wall.objects.create(project=project, code="NEW").pk > deleted_id
