"""Upload, match, preview, confirm."""

import csv
from typing import cast

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html
from django.views.decorators.csrf import csrf_exempt, csrf_protect

from apps.assessment import coverage, engine
from apps.assessment.models import WAITING, Assessment
from apps.core import access
from apps.core.admin.base import ReadOnlyAdmin
from apps.core.display.spreadsheet import as_text
from apps.core.models import User
from apps.core.requests import StaffRequest
from apps.core.schema.records import TABLES
from apps.core.storage import attachments
from apps.core.storage.waiting import unless_busy
from apps.exchange import limits
from apps.exchange.admin import match_form, match_page, preview
from apps.exchange.importing import runs
from apps.exchange.importing.options import Options
from apps.exchange.instruments import scan_plot
from apps.exchange.limits import Stop
from apps.exchange.models import Import, SavedMatch, imports_of

_SHOWN_SCANS = 12


@admin.register(Import)
class ImportAdmin(ReadOnlyAdmin):
    list_display = ["id", "name", "state", "user", "created_at"]
    list_display_links = ["id", "name"]
    list_filter = ["state"]
    list_select_related = ["user"]
    search_fields = ["name"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Import]:
        return imports_of(cast(User, request.user)).defer("report").order_by("-pk")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return access.may(cast(User, request.user), "add", Import)

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view
        # Checking the CSRF token reads the whole body, so that waits until the limits have been checked.
        add = csrf_exempt(lambda request: self.add_view(request))
        return [
            path("add/", view(add), name="exchange_import_add"),
            path("<int:pk>/match/", view(self.match_view), name="exchange_import_match"),
            path("<int:pk>/progress/", view(self.progress_view), name="exchange_import_progress"),
            path("<int:pk>/errors.csv", view(self.errors_view), name="exchange_import_errors"),
            path("<int:pk>/files/<int:number>/", view(self.file_view), name="exchange_import_file"),
            *(url for url in super().get_urls() if url.name != "exchange_import_add"),
        ]

    def add_view(self, request: StaffRequest, *args: object, **kwargs: object) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        try:
            if request.method == "POST":
                runs.check_upload(request.user, request.META)
        except Stop as stop:
            return self._upload_page(request, str(stop), runs.refusal_status(stop))
        return csrf_protect(self._upload)(request)

    def _upload(self, request: StaffRequest) -> HttpResponse:
        if request.method != "POST":
            return self._upload_page(request)
        if not (uploads := request.FILES.getlist("file")):
            return self._upload_page(request, "Choose a file.", 400)
        saved = {match.name: match.options for match in SavedMatch.objects.filter(user=request.user)}
        table = request.POST.get("table", "")
        options = Options()
        if request.POST.get("match") in saved:
            options = Options.parse(saved[request.POST["match"]])
        elif table in TABLES:
            options = Options(table=table)
        run = runs.upload(request.user, uploads, options)
        return redirect("admin:exchange_import_match", run.pk)

    def _upload_page(self, request: StaffRequest, error: str = "", status: int = 200) -> HttpResponse:
        saved = SavedMatch.objects.filter(user=request.user).order_by("name")
        context = {"tables": match_page.tables_for(request.user), "saved": saved, "limit": limits.FILE_BYTES}
        return self._page(request, "upload", "Import a file", status, error=error, **context)

    def match_view(self, request: StaffRequest, pk: int) -> HttpResponse:
        run = self._find(request, pk, to_change=True)
        if run.state in (*Import.OWED, Import.State.DONE):
            return redirect("admin:exchange_import_change", pk)
        options = Options.parse(run.options)
        error = ""
        notes: list[str] = []
        try:
            if request.method == "POST":
                options = match_form.options_from(request.POST)
                runs.revise(run, options)
            sheets = match_page.describe(runs.files_of(run), options, notes)
            if request.POST.get("action") == "preview":
                error = match_form.unseen_values(request.POST, sheets)
                if not error:
                    match_form.save(request.user, request.POST.get("save_as", ""), options)
                    runs.start(run, options)
                    return redirect("admin:exchange_import_change", pk)
        except Stop as stop:
            sheets, error = [], str(stop)
        context = match_page.context(request.user) | {"sheets": sheets, "options": options, "notes": notes}
        return self._page(request, "match", f"Match {run.name}", 200, original=run, error=error, **context)

    def change_view(
        self, request: StaffRequest, object_id: str, *args: object, **kwargs: object
    ) -> HttpResponse:
        run = self._find(request, object_id, to_change=request.method == "POST")
        if request.POST.get("action") == "settle":
            return self._settle(request, run)
        if request.method == "POST":
            return self._confirm(request, run)
        summary = run.report
        context = {
            "original": run,
            "summary": summary,
            "is_own": run.user_id == request.user.pk,
            "running": run.state in Import.OWED,
            "errors": Paginator(summary.get("errors", []), 100).get_page(request.GET.get("page")),
            "scans": [scan_plot.describe(scan) for scan in summary.get("scans", [])[:_SHOWN_SCANS]],
        }
        if run.state == Import.State.DONE:
            context["coverage"] = coverage.of(_assessments(request.user, run))
        return self._page(request, "import", str(run), 200, **context, **preview.shown(summary, request.user))

    def _settle(self, request: StaffRequest, run: Import) -> HttpResponse:
        """Previews again, with the answers to what was ambiguous."""
        answers = {each.option: request.POST.get(each.option, "") for each in preview.QUESTIONS}
        try:
            runs.start(run, Options.parse(run.options).updated_by(Options.parse(answers)))
        except Stop as stop:
            messages.error(request, str(stop))
        return redirect(request.path)

    def _confirm(self, request: StaffRequest, run: Import) -> HttpResponse:
        """The first walls that a user imports lead to the home page, which ranks and maps them."""
        walls = access.visible(request.user, Assessment)
        had_walls = walls.exists()
        try:
            runs.confirm(run, request.POST.get("fingerprint", ""))
        except Stop as stop:
            messages.error(request, str(stop))
        if run.state != Import.State.DONE:
            return redirect(request.path)
        waiting = _assessments(request.user, run).filter(WAITING).values_list("pk", "revision")
        with unless_busy():
            engine.assess(dict(waiting[: engine.BATCH]))  # any more are left to the background job
        if had_walls or not walls.exists():
            return redirect(request.path)
        messages.success(request, format_html('Imported <a href="{}">{}</a>.', request.path, run.name))
        return redirect(f"{reverse('admin:index')}?imported")

    def history_view(
        self, request: StaffRequest, object_id: str, extra_context: object = None
    ) -> HttpResponse:
        return self.change_view(request, object_id)

    def progress_view(self, request: StaffRequest, pk: int) -> HttpResponse:
        run = self._find(request, pk)
        done, total = runs.progress(run)
        return JsonResponse({"running": run.state in Import.OWED, "done": done, "total": total})

    def errors_view(self, request: StaffRequest, pk: int) -> HttpResponse:
        names = ["sheet", "row", "column", "value", "message"]
        headers = {"Content-Disposition": 'attachment; filename="errors.csv"'}
        response = HttpResponse("\ufeff", content_type="text/csv; charset=utf-8", headers=headers)
        writer = csv.writer(response)
        writer.writerow(names)
        for error in self._find(request, pk).report.get("errors", []):
            writer.writerow(as_text(str(error[name] or "")) for name in names)
        return response

    def file_view(self, request: StaffRequest, pk: int, number: int) -> FileResponse:
        files = self._find(request, pk).files
        if number >= len(files):
            raise Http404
        name, digest = files[number]
        return attachments.download(digest, name)

    def _find(self, request: StaffRequest, pk: int | str, to_change: bool = False) -> Import:
        run: Import | None = self.get_object(request, str(pk))
        if run is None:
            raise Http404
        if to_change and run.user_id != request.user.pk:
            raise PermissionDenied
        return run

    def _page(
        self, request: StaffRequest, name: str, title: str, status: int = 200, **more: object
    ) -> HttpResponse:
        context = self.admin_site.each_context(request) | {"title": title, "opts": self.opts} | more
        return render(request, f"exchange/{name}.html", context, status=status)


def _assessments(user: User, run: Import) -> QuerySet[Assessment]:
    """Those of the projects that an import names."""
    return access.visible(user, Assessment).filter(wall__project__in=run.projects.all())
