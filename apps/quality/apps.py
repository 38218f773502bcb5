from django.apps import AppConfig


class QualityConfig(AppConfig):
    name = "apps.quality"

    def ready(self) -> None:
        from apps.core import doubts
        from apps.quality import finding

        doubts.add_finder(finding.open_doubts_about)
