from django.contrib.auth.views import LogoutView
from django.urls import path

from elicit.accounts.views import joining, links, passwords, tokens, two_steps

urlpatterns = [
    path("sign-in/", passwords.SignIn.as_view(), name="sign_in"),
    path("sign-in/code/", two_steps.enter_code, name="sign_in_code"),
    path("two-steps/", two_steps.manage, name="two_steps"),
    path("sign-out/", LogoutView.as_view(), name="sign_out"),
    path("password/", passwords.ChangePassword.as_view(), name="password_change"),
    path("password/forgotten/", passwords.forgotten, name="password_forgotten"),
    path(
        "password/reset/<uidb64>/<token>/", passwords.ResetPassword.as_view(), name="password_reset"
    ),
    path("tokens/", tokens.tokens, name="api_tokens"),
    path("join/<token>/", joining.join, name="join"),
    path("expert/<slug:expert>/terms/", joining.terms, name="terms"),
    path("expert/<slug:expert>/leave/", joining.leave, name="expert_leave"),
    path("studies/<slug:study>/links/", links.issue, name="links_issue"),
    path("studies/<slug:study>/person/<slug:person>/revoke/", links.revoke, name="links_revoke"),
]
