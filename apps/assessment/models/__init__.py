from apps.assessment.models.flag import Flag, FlagEvent, Notice
from apps.assessment.models.judgement import Judgement
from apps.assessment.models.planning import PlanningSettings
from apps.assessment.models.results import (
    BASES,
    CONDITIONS,
    STATUSES,
    WAITING,
    Assessment,
    PastAssessment,
    Result,
)
from apps.assessment.models.settings import AssessmentSettings
from apps.assessment.models.wall_label import WallLabel

__all__ = [
    "BASES",
    "CONDITIONS",
    "STATUSES",
    "WAITING",
    "Assessment",
    "AssessmentSettings",
    "Flag",
    "FlagEvent",
    "Judgement",
    "Notice",
    "PastAssessment",
    "PlanningSettings",
    "Result",
    "WallLabel",
]
