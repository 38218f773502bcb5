from django.conf import settings
from django.db import models


class Confirmation(models.Model):
    """Someone's word that a doubtful value is right. It is only ever read through its record."""

    table = models.CharField(max_length=64)
    record_id = models.BigIntegerField()
    field = models.CharField(max_length=64)
    value = models.CharField(max_length=200)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    confirmed_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["table", "record_id", "field", "value"], name="confirmed_once")
        ]

    def __str__(self) -> str:
        return f"{self.table} {self.record_id}: {self.field} is {self.value}"
