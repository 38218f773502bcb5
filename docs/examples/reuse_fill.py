"""Could the flagged MSE walls be rebuilt in the fill that they have? See docs/python.md."""

import argparse
import os
import sys
from collections.abc import Iterator
from typing import Any

import requests

from assetdb.calculators import calculate
from assetdb.errors import InputError

DESIGN_LIFE_YR = 75
USUAL_ALLOWANCE_UM = 708
TRIED_ALLOWANCES_UM = range(100, 15_001, 100)
PAGE_SIZE = 2  # so small that even the tutorial's walls take several pages; for an inventory, use 1,000


def rows(service: str, token: str, table: str, **filters: str) -> Iterator[dict[str, Any]]:
    """Each row of a table that passes the filters, from every page."""
    address = f"{service}/api/v1/{table}/"
    query = {"limit": str(PAGE_SIZE), **filters}
    while address:
        reply = requests.get(address, query, headers={"Authorization": f"Bearer {token}"}, timeout=60)
        if not reply.ok:
            sys.exit(f"The service answered {reply.status_code}: {reply.text}")
        page = reply.json()
        yield from page["results"]
        address, query = page["next"], {}  # the next address carries the filters


def prospects(fill: str | None, zinc_um: float) -> str:
    """How new galvanized strips would fare in a class of fill. A life ends when 5% are past the allowance."""
    strips = {"metal": "galvanized", "fill": fill, "zinc_um": zinc_um, "age_yr": DESIGN_LIFE_YR}
    usual = calculate("service-life", strips | {"allowance_um": USUAL_ALLOWANCE_UM})
    life = f"New strips last {usual['age_p05_yr']:.0f} years in its {fill} fill."

    # A list of cases gives a list of results.
    cases = [strips | {"allowance_um": allowance_um} for allowance_um in TRIED_ALLOWANCES_UM]
    for case, result in zip(cases, calculate("service-life", cases), strict=True):
        if result["age_p05_yr"] >= DESIGN_LIFE_YR:
            return f"{life} For {DESIGN_LIFE_YR} years, allow {case['allowance_um']:,} µm a side."
    return f"{life} No allowance up to {TRIED_ALLOWANCES_UM[-1]:,} µm gives {DESIGN_LIFE_YR} years."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("service", help="such as http://127.0.0.1:8000")
    parser.add_argument("--zinc-um", type=float, default=86, help="the coat on the new strips")
    options = parser.parse_args()
    service = options.service.rstrip("/")
    token = os.environ.get("ASSETDB_TOKEN")
    if not token:
        sys.exit("Set ASSETDB_TOKEN to what `assetdb token NAME` prints.")

    try:
        mse_wall_ids = {wall["id"] for wall in rows(service, token, "walls", kind="mse")}
        flagged = list(rows(service, token, "assessments", flagged="true"))
    except requests.RequestException as error:
        sys.exit(f"The service did not answer: {error}")

    for assessment in flagged:
        if assessment["id"] not in mse_wall_ids:  # an assessment has its wall's id
            continue
        try:
            answer = prospects(assessment["fill_class"], options.zinc_um)
        except InputError as error:  # as for a wall whose fill is not on record
            answer = f"No answer. {error}"
        print(f"{assessment['project']} / {assessment['wall']}: {answer}")


if __name__ == "__main__":
    main()
