"""What the guide has gathered, for the report."""

from collections.abc import Callable

from elicit.procedure import notes
from elicit.procedure.attachments import standing_attachments
from elicit.procedure.candidates import ERASED
from elicit.procedure.facts import Facts
from elicit.procedure.outline import STEPS
from elicit.procedure.progress import Progress, progress_of
from elicit.studies.models import Identity, Member, Study
from elicit.text.name_patterns import Finder, phrase, visible

_NOTES = (
    notes.CaseForm,
    notes.CriteriaForm,
    notes.DryRunForm,
    notes.TrainingForm,
    notes.PostProcessingForm,
)


def documents(viewer: Member) -> dict[str, str]:
    """Plain text by title, with no person's name in it."""
    facts, study = Facts(viewer), viewer.study

    def note(form: type[notes.NoteForm]) -> tuple[str, str]:
        value = facts.notes.get(form.subject)
        return form.title, form.tell(value) if value else ""

    files = standing_attachments(study).select_related("variable")
    texts = [
        note(notes.CaseForm),
        (
            "Target variables",
            "\n\n".join(map(notes.TargetForm.tell, notes.targets(study).values())),
        ),
        note(notes.CriteriaForm),
        (
            "Reference material",
            "\n".join(
                f"{each.name}{f' (with {each.variable.code})' if each.variable else ''}: "
                f"{each.description}"
                for each in files
            ),
        ),
        note(notes.DryRunForm),
        note(notes.TrainingForm),
        note(notes.PostProcessingForm),
    ]
    if _uses_the_guide(facts):
        before_this = (progress_of(facts, step) for step in STEPS[:-1])
        texts.append(("The steps of EUR 18820", "\n\n".join(map(_account, before_this))))
    unnamed = _without_names(study)
    return {title: unnamed(text) for title, text in texts if text}


def deviations(viewer: Member) -> list[str]:
    """A sentence for each step that was skipped, with its reason."""
    written, unnamed = Facts(viewer).notes, _without_names(viewer.study)
    return [
        f"Step {step.number} of EUR 18820 ({step.title.lower()}) was skipped: "
        + _sentence(unnamed(written[step.skip_subject]["reason"]))
        for step in STEPS
        if step.skip_subject in written
    ]


def open_steps(viewer: Member) -> list[str]:
    """Those before the documentation that are neither done nor skipped, as `step 8, dry run`."""
    facts = Facts(viewer)
    found = (progress_of(facts, step) for step in STEPS[:-1] if _uses_the_guide(facts))
    return [
        f"step {each.step.number}, {each.step.title.lower()}"
        for each in found
        if not (each.is_done or each.skip_reason)
    ]


def _uses_the_guide(facts: Facts) -> bool:
    """Once a study does, silence about an open step would read as if it were done."""
    subjects = {form.subject for form in _NOTES} | {step.skip_subject for step in STEPS}
    written = any(each in subjects or each.startswith(notes.TARGET) for each in facts.notes)
    return written or bool(facts.candidates)


def _account(progress: Progress) -> str:
    start = f"{progress.step.number}. {progress.step.title}:"
    if progress.skip_reason:
        return f"{start} skipped."
    verdict = "done." if progress.is_done else "open."
    return " ".join([start, verdict, progress.found.state, *progress.shortfalls])


def _sentence(text: str) -> str:
    text = " ".join(text.split())
    return text if text.endswith((".", "!", "?")) else f"{text}."


def _without_names(study: Study) -> Callable[[str], str]:
    """Masks the full names that the study knows, in case one was typed into a note."""
    people = Identity.objects.filter(member__study=study, is_erased=False)
    known = {
        *people.values_list("name", flat=True),
        *study.candidates.values_list("name", flat=True),
    }
    # Imported experts go by names like "A" or "12", which ordinary text is full of.
    names = [name for name in known - {ERASED} if sum(map(str.isalpha, name)) > 2]
    finder = Finder(phrase(name, any_case=False) for name in names)
    return lambda text: finder.replace(visible(text), "[name]")
