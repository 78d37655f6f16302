"""Build the example study, to which each method adds its own exercise."""

from django.db import transaction

from elicit.accounts.models import User
from elicit.studies.members import Person, add_experts
from elicit.studies.models import Member
from elicit.studies.studies import Brief, create_study
from scoring.registry import all_methods

BRIEF = Brief(
    title="Example: loss of cooling water (synthetic)",
    purpose=(
        "How fast, and how reliably, does a control room crew respond when the cooling water "
        "pumps trip? The answers feed the plant's risk model.\n\n"
        "This is an example. Its plant, its seed values and its experts are all synthetic."
    ),
    minutes=40,
)
GROUPS = dict(zip("ABCDEFGH", ["Operators"] * 4 + ["Analysts"] * 4, strict=True))


def example_of(user: User) -> Member:
    """The user's own copy of the example, made on first use."""
    with transaction.atomic():
        if found := user.memberships.filter(study__is_example=True, removed_at=None).first():
            return found
        actor = create_study(user, BRIEF, is_example=True)
        people = [
            Person(f"Synthetic {letter}", groups=(group,)) for letter, group in GROUPS.items()
        ]
        add_experts(actor, people, range(1, len(people) + 1))
        for method in all_methods():
            if method.add_example:
                method.add_example(actor)
        return actor
