"""Signing in with a password, and then with a code. Nobody is signed in between the two."""

from axes.handlers.proxy import AxesProxyHandler
from django import forms
from django.contrib import admin, messages
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.signals import user_login_failed
from django.contrib.auth.views import LoginView, redirect_to_login
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from unfold.widgets import UnfoldAdminTextInputWidget

from apps.core.models import User
from apps.signin import factor, sessions

_WRONG_CODE = "That code is wrong, or has been used. If the next fails too, check your phone's clock."


class PasswordView(LoginView):
    """Stands at the address of the admin's own, which would skip the second factor."""

    template_name = "admin/login.html"
    authentication_form = admin.site.login_form

    def get(self, request: HttpRequest, *args: object, **kwargs: object) -> HttpResponse:
        if request.user.is_authenticated:
            return redirect("admin:index")
        return super().get(request, *args, **kwargs)

    def get_context_data(self, **kwargs: object) -> dict[str, object]:
        own = {"title": "Log in", "app_path": self.request.get_full_path(), "username": self.request.user}
        return super().get_context_data(**kwargs) | admin.site.each_context(self.request) | own

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        user = form.get_user()
        has_app = factor.app_id(user) is not None
        if not has_app and not factor.is_required():
            sessions.open_locally(self.request, user, None)
            return HttpResponseRedirect(self.get_success_url())
        self.request.session.flush()  # whoever was signed in here
        sessions.go_halfway(self.request, user, self.get_success_url())
        return redirect("signin-code" if has_app else "signin-set-up")


class CodeForm(forms.Form):
    code = forms.CharField(
        widget=UnfoldAdminTextInputWidget({"autocomplete": "one-time-code", "inputmode": "numeric"})
    )


@never_cache
@sensitive_post_parameters()
def code_page(request: HttpRequest) -> HttpResponse:
    halfway = sessions.halfway(request)
    if halfway is None:
        return _start_again(request)
    user = halfway.user
    app_id = factor.app_id(user)
    if app_id is None:  # it has been reset meanwhile
        return redirect_to_login(halfway.next_page)
    form = _posted_form(request)
    if form.is_valid():
        if not _is_locked_out(request, user) and _use_code(request, user, form.cleaned_data["code"]):
            sessions.open_locally(request, user, app_id)
            return HttpResponseRedirect(halfway.next_page)
        # Counts with wrong passwords. A right password does not clear the count: a finished sign-in does.
        user_login_failed.send(__name__, credentials={"username": user.username}, request=request)
        form.add_error("code", _WRONG_CODE)
    form.fields["code"].widget.attrs["autofocus"] = True
    return _page(request, "signin/code.html", title="Second factor", form=form)


@never_cache
@sensitive_post_parameters()
def set_up_page(request: HttpRequest) -> HttpResponse:
    halfway = sessions.halfway(request)
    if halfway is None:
        return _start_again(request)
    user = halfway.user
    has_app = factor.app_id(user) is not None
    if has_app and request.user != user:  # a password alone must not replace it
        return redirect("signin-code")
    form = _posted_form(request)
    if form.is_valid():
        if factor.key_gives(user, halfway.new_key, form.cleaned_data["code"]):
            codes = factor.set_up(user, halfway.new_key)
            sessions.open_locally(request, user, factor.app_id(user))
            return recovery_codes_page(request, codes, halfway.next_page)
        form.add_error("code", _WRONG_CODE)
    invitation = factor.invitation(user, halfway.new_key)
    return _page(request, "signin/set_up.html", title="Set up a second factor", form=form, app=invitation)


def recovery_codes_page(request: HttpRequest, codes: list[str], next_page: str) -> HttpResponse:
    return _page(request, "signin/recovery.html", title="Recovery codes", codes=codes, next_page=next_page)


def _posted_form(request: HttpRequest) -> CodeForm:
    return CodeForm(request.POST if request.method == "POST" else None)


def _is_locked_out(request: HttpRequest, user: User) -> bool:
    if AxesProxyHandler.is_allowed(request, {"username": user.username}):
        return False
    vars(request)["axes_locked_out"] = True  # as its own backend does: its middleware then answers
    return True


def _use_code(request: HttpRequest, user: User, code: str) -> bool:
    if factor.use_app_code(user, code):
        return True
    if not factor.use_recovery_code(user, code):
        return False
    advice = "If your phone is lost, set up another under “Your sign-in”, in the menu by your name."
    messages.warning(request, f"Recovery codes left: {factor.recovery_codes_left(user)}. {advice}")
    return True


def _start_again(request: HttpRequest) -> HttpResponse:
    if request.method == "POST" and not request.user.is_authenticated:
        messages.warning(request, "That took too long. Give your password again.")
    return redirect("admin:login")


def _page(request: HttpRequest, template: str, **context: object) -> HttpResponse:
    return render(request, template, admin.site.each_context(request) | context)
