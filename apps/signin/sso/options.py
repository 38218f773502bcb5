"""What the operator has set. The settings import this, so it touches no model."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from apps.core.roles import Role

_RULE_INSIDE = re.compile(rf"=\s*({'|'.join(Role.values)})[,:\s]")


class Grant(NamedTuple):
    role: str
    projects: frozenset[str] | None  # their codes; None means all


class Rule(NamedTuple):
    group: str
    grant: Grant


@dataclass(frozen=True)
class Provider:
    issuer: str  # with no closing slash
    client_id: str
    client_secret: str = field(repr=False)
    rules: Sequence[Rule]
    groups_claim: str
    scopes: Sequence[str]
    name: str

    def grant_for(self, groups: Collection[str]) -> Grant | None:
        """The highest role, in the projects of the groups that give that role.

        A user has one role. To add a lower role's projects would make a viewer of all an engineer of all.
        """
        grants = [rule.grant for rule in self.rules if rule.group in groups]
        if not grants:
            return None
        role = max((grant.role for grant in grants), key=Role.values.index)
        codes: set[str] = set()
        for grant in grants:
            if grant.role != role:
                continue
            if grant.projects is None:
                return grant
            codes |= grant.projects
        return Grant(role, frozenset(codes))


def parse_rules(text: str) -> list[Rule]:
    """Reads `walls-admins=admin; d4-engineers=engineer:D4,D5`, or raises a ValueError."""
    entries = [entry.strip() for entry in text.replace("\n", ";").split(";")]
    rules = [_parse_rule(entry) for entry in entries if entry]
    if not rules:
        raise ValueError("It names no group, so nobody could sign in.")
    return rules


def _parse_rule(entry: str) -> Rule:
    group, _, given = entry.rpartition("=")  # a directory's name for a group holds = too: CN=Walls,OU=Staff
    role, colon, listed = given.partition(":")
    group, role = group.strip(), role.strip().lower()
    if not group:
        raise ValueError(f"“{entry}” is not GROUP=ROLE or GROUP=ROLE:PROJECT,PROJECT.")
    if role not in Role.values:
        raise ValueError(f"In “{entry}”, “{role}” is not one of {', '.join(Role.values)}.")
    if _RULE_INSIDE.search(group.lower()) and not group.lower().startswith("cn="):
        raise ValueError(f"“{entry}” looks like two rules. Put a semicolon between them.")
    if not colon:
        return Rule(group, Grant(role, None))
    codes = frozenset(code.strip() for code in listed.split(","))
    if "" in codes:
        raise ValueError(f"“{entry}” lacks a project's code. For all projects, leave out the colon.")
    return Rule(group, Grant(role, codes))
