# Raise it whenever the same facts can give another result. Every wall is then reassessed.
METHOD_VERSION = "5"
