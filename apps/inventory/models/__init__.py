# Parents first: that is the order in which tables are listed and imported.
from apps.inventory.models.project import Project  # isort: skip
from apps.inventory.models.wall import Wall  # isort: skip
from apps.inventory.models.backfill import Backfill, BackfillSample  # isort: skip
from apps.inventory.models.reinforcement import Reinforcement  # isort: skip
from apps.inventory.models.section import Level, Section  # isort: skip
from apps.inventory.models.repair import Repair  # isort: skip

__all__ = ["Backfill", "BackfillSample", "Level", "Project", "Reinforcement", "Repair", "Section", "Wall"]
