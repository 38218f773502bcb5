from django.conf import settings
from django.db import models

from apps.inventory.models import Wall
from apps.monitoring.models import Inspection


class VisitReceipt(models.Model):
    """Says that a visit from the field app is stored, so that it never is again.

    It outlives the visit's records: a late copy must not bring back what an engineer has since removed.
    """

    visit_id = models.CharField(max_length=36, unique=True)  # a UUID, made on the phone
    checksum = models.CharField(max_length=64)  # SHA-256 of the request's body
    # Where its photos go. Each keeps the id of a deleted record, which an admin may bring back.
    wall = models.ForeignKey(Wall, models.DO_NOTHING, db_constraint=False, null=True, related_name="+")
    inspection = models.ForeignKey(
        Inspection, models.DO_NOTHING, db_constraint=False, null=True, related_name="+"
    )
    visited_on = models.DateField()
    notices = models.JSONField(default=list)  # of unusual values, for a phone that missed the first answer
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    received_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"Receipt of visit {self.visit_id}"
