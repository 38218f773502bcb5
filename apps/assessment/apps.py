from django.apps import AppConfig
from django.db.models.signals import post_delete


class AssessmentConfig(AppConfig):
    name = "apps.assessment"

    def ready(self) -> None:
        from apps.assessment import outliving
        from apps.assessment.revisions import raise_after_deletion, raise_revisions
        from apps.core.audit.restoring import restored
        from apps.core.schema.tracked import writing
        from apps.inventory.models import Project, Reinforcement, Wall

        writing.connect(raise_revisions)
        writing.connect(outliving.label_walls, Wall)
        writing.connect(outliving.label_projects, Project)
        post_delete.connect(outliving.set_flag_aside, Wall)
        restored.connect(outliving.resume_flag, Wall)
        for sender in (Wall, Reinforcement):
            post_delete.connect(raise_after_deletion, sender)
