from django.db import models


class Role(models.TextChoices):
    """In rising order: each may do all that those before it may."""

    VIEWER = "viewer", "Viewer: reads"
    INSPECTOR = "inspector", "Inspector: enters measurements"
    ENGINEER = "engineer", "Engineer: inventory, exclusions and flags"
    ADMIN = "admin", "Admin: users and settings"


RANKS = {role: rank for rank, role in enumerate(Role.values)}

# The least role for each action on a model. An action that is not listed is for nobody.
READ_ONLY = {"view": Role.VIEWER}
INVENTORY = {"view": Role.VIEWER, "add": Role.ENGINEER, "change": Role.ENGINEER, "delete": Role.ENGINEER}
FIELD_DATA = INVENTORY | {"add": Role.INSPECTOR, "change": Role.INSPECTOR}
