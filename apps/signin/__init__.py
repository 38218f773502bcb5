"""Signing in: by password, with a second factor, or at the agency's OpenID Connect provider.

django-allauth speaks the protocol and checks the codes. None of its pages is mounted, so there is no sign-up,
no password reset and no second password form. Every route reads `request.user`, and `sessions` leaves that
anonymous until the session has shown all that is asked of its user today.
"""
