"""Invented agencies, whose walls lie about a known shift on the national chart."""

import math
from functools import cache

import numpy as np

from assetdb.assess.chart import Charts, chart_for
from assetdb.facts import Policy
from assetdb.survey import learning
from tests.assetdb.assess.walls import TODAY, cell, element, look, lpr, strips, wall

AGE = 40
FILLS_OHM_CM = (3000, 5000, 9000)
WALL_SD = ELEMENT_SD = math.sqrt(0.5)
_LOSSES_UM = np.geomspace(1, 30_000, 400)


@cache
def _scores(ohm_cm, zinc_um):
    same = np.ones(len(_LOSSES_UM))
    return Charts([chart_for(ohm_cm)]).scores(0 * same.astype(int), zinc_um * same, AGE * same, _LOSSES_UM)


def _loss_um(score, ohm_cm, zinc_um):
    return float(np.interp(np.clip(score, -2.99, 5.99), _scores(ohm_cm, zinc_um), _LOSSES_UM))


def _dug(draw, score, ohm_cm, zinc_um):
    steel_um = _loss_um(score + draw.normal(0, 0.25), ohm_cm, zinc_um) - zinc_um
    return [look(AGE, steel_loss_um=steel_um) if steel_um > 0 else look(AGE, zinc_state="intact")]


def _probed(draw, score, error, ohm_cm, zinc_um):
    lost_um = _loss_um(score + error + draw.normal(0, 0.7), ohm_cm, zinc_um)
    even_um = min(lost_um, zinc_um) + max(lost_um - zinc_um, 0) / 2
    has_zinc = _loss_um(score, ohm_cm, zinc_um) < zinc_um
    return [lpr(even_um / AGE, AGE), cell(-900 if has_zinc and draw.random() > 0.3 else -550, AGE)]


def agency(seed, shift, how="dug", metal="galvanized", walls=30, elements=4):
    draw, zinc_um = np.random.default_rng(seed), 86 if metal == "galvanized" else 0
    built = []
    for _ in range(walls):
        ohm_cm, day_error = int(draw.choice(FILLS_OHM_CM)), draw.normal(0, 0.5)
        own = []
        for score in draw.normal(draw.normal(shift, WALL_SD), ELEMENT_SD, elements):
            if how == "dug":
                own.append(element(*_dug(draw, score, ohm_cm, zinc_um)))
            else:
                own.append(element(*_probed(draw, score, day_error, ohm_cm, zinc_um)))
        built.append(wall(own, strips([ohm_cm], metal=metal)))
    return built


def measured(walls):
    return [each for pk, one in enumerate(walls) for each in learning.measured(one, pk, Policy(), TODAY)[0]]


def learnt(walls):
    return learning.estimate(measured(walls))
