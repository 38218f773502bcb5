import hashlib
import secrets

from django.apps import apps
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.db.models import Q
from django.utils import timezone

from apps.core.roles import RANKS, READ_ONLY, Role


class User(AbstractBaseUser):
    USERNAME_FIELD = "username"

    username = models.CharField(max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    full_name = models.CharField(max_length=150, blank=True)
    email = models.EmailField(blank=True)
    role = models.CharField(max_length=16, choices=Role.choices, default=Role.VIEWER)
    all_projects = models.BooleanField(default=False, help_text="If off, only the projects chosen below.")
    projects = models.ManyToManyField("inventory.Project", blank=True, related_name="+")
    is_active = models.BooleanField("active", default=True, help_text="Switch off in place of deleting.")
    receives_digest = models.BooleanField(default=True, help_text="Email me the new flags in my projects.")
    units = models.CharField(max_length=2, choices={"si": "SI", "us": "US customary"}, default="si")

    objects = BaseUserManager["User"]()

    is_staff = True  # every user works in the admin; the role decides what they may do there

    def __str__(self) -> str:
        return self.username

    def has_role(self, role: str) -> bool:
        """That role or a higher one. A user who has been switched off has none."""
        return self.is_active and RANKS[self.role] >= RANKS[role]

    def runs_agency(self) -> bool:
        return self.has_role(Role.ADMIN) and self.all_projects

    def is_last_admin(self) -> bool:
        admins = User.objects.filter(role=Role.ADMIN, all_projects=True, is_active=True)
        return self.runs_agency() and not admins.exclude(pk=self.pk).exists()

    def may(self, action: str, model: type[models.Model]) -> bool:
        """The rule behind `apps.core.access`, which says how a model takes part."""
        project_path = getattr(model, "project_path", None)
        if project_path is None:
            return self.runs_agency()
        least_role = getattr(model, "roles", READ_ONLY).get(action)
        if least_role is None or not self.has_role(least_role):
            return False
        is_project = project_path == "id"
        if is_project and action in ("add", "delete"):
            return self.all_projects  # which projects exist is not for a user of only some to decide
        return True

    def has_perm(self, perm: str, obj: models.Model | None = None) -> bool:
        """For Django's admin, which asks in the form "inventory.change_wall"."""
        app_label, _, codename = perm.partition(".")
        action, _, model_name = codename.partition("_")
        try:
            return self.may(action, apps.get_model(app_label, model_name))
        except LookupError:
            return False

    def has_perms(self, perms: list[str], obj: models.Model | None = None) -> bool:
        return all(map(self.has_perm, perms))

    def has_module_perms(self, label: str) -> bool:
        return any(self.may("view", model) for model in apps.get_app_config(label).get_models())


class Token(models.Model):
    """Only a hash is kept. The secret is long and random, so a fast hash is enough."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    label = models.CharField(max_length=100, blank=True, help_text="What it is for.")
    read_only = models.BooleanField(default=False)
    expires_on = models.DateField(null=True, blank=True, help_text="Its last day. Blank means never.")
    revoked_at = models.DateTimeField(null=True, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)
    prefix = models.CharField("starts with", max_length=12, editable=False)
    digest = models.CharField(max_length=64, unique=True, editable=False)

    class Meta:
        verbose_name = "API token"

    def __str__(self) -> str:
        return f"{self.prefix}… of {self.user}"

    def issue(self) -> str:
        """Store the token and return its secret, which cannot be had again."""
        secret = f"adb_{secrets.token_hex(24)}"
        self.prefix, self.digest = secret[:10], digest_of(secret)
        self.save()
        return secret

    @classmethod
    def find(cls, secret: str) -> "Token | None":
        """The token for a secret, if it is still good."""
        unrevoked = cls.objects.filter(digest=digest_of(secret), revoked_at=None, user__is_active=True)
        unexpired = Q(expires_on=None) | Q(expires_on__gte=timezone.localdate())
        return unrevoked.filter(unexpired).select_related("user").first()


class JobRun(models.Model):
    """When a job last ran, which is how the service knows that its workers are alive."""

    name = models.CharField(max_length=100, primary_key=True)
    ran_at = models.DateTimeField()
    succeeded_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.name


def digest_of(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
