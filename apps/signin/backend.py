from functools import cache

from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount
from django.contrib.auth.backends import ModelBackend
from django.db.models import Exists, OuterRef, QuerySet, Subquery

from apps.core.models import User
from apps.signin import factor
from apps.signin.models import SignInSettings


class Backend(ModelBackend):
    def user_can_authenticate(self, user: User) -> bool:  # type: ignore[override]
        """A password would get a linked user round the provider, so none counts, whoever has set it."""
        return user.is_active and not SocialAccount.objects.filter(user=user).exists()

    def get_user(self, user_id: int) -> User | None:
        """With what `sessions` checks, which so costs a page no further query."""
        return _active_users().filter(pk=user_id).first()


@cache
def _active_users() -> QuerySet[User]:
    """Every request needs it, and it takes longer to build than to run. Only copies of it are ever run."""
    required = Exists(SignInSettings.objects.filter(require_second_factor=True))
    return with_ways_in(User.objects.filter(is_active=True)).annotate(factor_is_required=required)


def with_ways_in(users: QuerySet[User]) -> QuerySet[User]:
    """Adds `app_id`, as `factor.app_id` gives it, and `is_linked`."""
    app = Authenticator.objects.filter(user=OuterRef("pk"), type=factor.APP)
    link = SocialAccount.objects.filter(user=OuterRef("pk"))
    return users.annotate(app_id=Subquery(app.values("pk")), is_linked=Exists(link))
