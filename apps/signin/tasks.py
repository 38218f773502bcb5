from apps.core.jobs import job
from apps.signin.sso import accounts


@job(every_s=3600, time_limit_s=300)
def revoke_lapsed_tokens() -> None:
    accounts.revoke_lapsed_tokens()
