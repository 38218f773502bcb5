from apps.core.schema.define import count, yes_no
from apps.core.schema.records import track
from apps.core.schema.tracked import Settings


@track
class SignInSettings(Settings):
    require_second_factor = yes_no(
        "Everyone who signs in with a password must give a code from an authenticator app too. Those who "
        "have none, you included, are signed out at once and set one up as they sign in.",
        label="require a second factor",
        default=False,
    )
    token_lapse_days = count(
        1,
        3650,
        "A single sign-on user's API tokens are revoked after this many days with no sign-in, since only a "
        "sign-in shows that they still have their groups.",
        label="days until tokens lapse",
        default=30,
    )

    class Meta:
        verbose_name = verbose_name_plural = "sign-in settings"
