from argparse import ArgumentParser
from pathlib import Path

from django.core.management import CommandError
from django.utils import timezone

from apps.assessment import engine
from apps.core.management.base import DatabaseCommand
from apps.dashboard.wall import pdf
from apps.dashboard.wall.dossier import Dossier
from apps.inventory.models import Project, Wall


class Command(DatabaseCommand):
    help = "Write a wall's condition report, assessing the wall first if that is due."
    needs_installation = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("project", metavar="PROJECT")
        parser.add_argument("wall", metavar="WALL")
        parser.add_argument("file", metavar="FILE.pdf", type=Path)
        parser.add_argument("--units", choices=["si", "us"], default="si")

    def handle(self, project: str, wall: str, file: Path, units: str, **options: object) -> None:
        if file.suffix.lower() != ".pdf":
            raise CommandError(f"The file's name must end in .pdf; got “{file}”.")
        if not Project.objects.filter(code=project).exists():
            raise CommandError(f"There is no project “{project}”.")
        walls = Wall.objects.filter(project__code=project, code=wall).select_related("project", "assessment")
        found = walls.first()
        if found is None:
            raise CommandError(f"There is no wall “{wall}” in the project “{project}”.")
        if found.assessment.pending or found.assessment.as_of != timezone.localdate():
            engine.assess({found.pk: found.assessment.revision})
        content = pdf.render(Dossier(walls.get(), units))
        try:
            file.write_bytes(content)
        except OSError as error:
            raise CommandError(f"Cannot write {file}: {error.strerror}.") from None
