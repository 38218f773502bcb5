from django.contrib import admin
from django.urls import path

from apps.planning import views
from apps.planning.budgets import views as budgets
from apps.planning.budgets.api import PlanView
from apps.planning.budgets.costs_page import costs_page

staff = admin.site.admin_view

urlpatterns = [
    path("admin/due/", staff(views.due_page), name="due"),
    path("admin/work-plan/", staff(views.plan_page), name="work-plan"),
    path("admin/budgets/", staff(budgets.list_page), name="budgets"),
    path("admin/budgets/plan/", staff(budgets.plan_page), name="budget-plan"),
    path("admin/budgets/save/", staff(budgets.save), name="budget-save"),
    path("admin/budgets/compare/", staff(budgets.compare_page), name="budget-compare"),
    path("admin/budgets/costs/", staff(costs_page), name="budget-costs"),
    path("admin/budgets/<int:pk>/", staff(budgets.scenario_page), name="budget-scenario"),
    path("admin/budgets/<int:pk>/delete/", staff(budgets.delete), name="budget-delete"),
    path("api/v1/plan/", PlanView.as_view(), name="api-plan"),
]
