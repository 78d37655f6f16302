from django.apps import apps

# They belong to an account or to the installation, and to no study.
NO_STUDYS = {"User", "ApiToken", "Tries"}


def study_models():
    """Found without the code under test, so that a new model is among them at once."""
    labels = {m._meta.app_label for m in apps.get_models() if _is_ours(m)}
    return [
        model
        for model in apps.get_models(include_auto_created=True)
        if model._meta.app_label in labels and model.__name__ not in NO_STUDYS
    ]


def _is_ours(model):
    return model.__module__.startswith(("elicit.", "scoring."))


def all_rows():
    return {each.__name__: list(each.objects.order_by("pk").values()) for each in study_models()}
