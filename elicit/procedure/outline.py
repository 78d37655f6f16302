"""The fifteen steps, and what each is for."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Step:
    number: int
    name: str
    title: str
    advice: str

    @property
    def skip_subject(self) -> str:
        return f"skipped-{self.name}"

    @property
    def template(self) -> str:
        return f"procedure/steps/{self.name}.html"


_TEXTS = {
    "case-structure": (
        "Case structure",
        "Tell the experts what the study is about: the model, which of its values are uncertain, "
        "the data at hand, the measurements to imagine, and what to assume.",
    ),
    "targets": (
        "Target variables",
        "A target is a value that your model needs. It is worth a panel's time if it is "
        "uncertain, matters to the output, and has no adequate data.",
    ),
    "queries": (
        "Query variables",
        "Ask about things that could be observed, in the experts' own terms. For each, say what "
        "is fixed and what is left open. The latter is its uncertainty set.",
    ),
    "seeds": (
        "Seed variables",
        "Seeds have true values, by which the experts are scored. Take ten or more from their own "
        "field or one next to it, from varied sources, and avoid general knowledge.",
    ),
    "nomination": (
        "Nomination of experts",
        "Ask each candidate what their knowledge rests on, and whom else you should ask. Stop "
        "when no new names come, or the list is varied enough.",
    ),
    "selection": (
        "Selection and consent",
        "Choose by stated criteria: at least four experts, and better eight. Where the expertise "
        "is in-house, add two outsiders. Each accepts the terms before answering.",
    ),
    "elicitation-document": (
        "Elicitation document",
        "All that an expert needs, in one text: purpose, terms, case structure, primer, scoring, "
        "questions and reference material.",
    ),
    "dry-run": (
        "Dry run",
        "Let one or two specialists, best from outside the panel, try the questions. Ask whether "
        "the case is clear, the wording sound, the material enough and the time fair.",
    ),
    "training": (
        "Training of the panel",
        "Meet to go through the study, stating uncertainty, scoring and giving reasons. End with "
        "practice questions, which never count towards a weight.",
    ),
    "elicitation": (
        "Elicitation",
        "Collect each expert's answers and reasons. In an interview, plan for two or three hours "
        "and stop at four; the expert then confirms what you typed.",
    ),
    "combination": (
        "Combination",
        "Pool the answers, with settings that were fixed before anybody saw a score. Look at the "
        "pool's performance even if the weights are equal.",
    ),
    "robustness": (
        "Discrepancy and robustness",
        "See how far the experts differ, and whether the result hangs on one expert or one seed.",
    ),
    "feedback": (
        "Feedback to the experts",
        "Show each expert their own answers, scores and weight, and any tendency to be too sure, "
        "too high or too low.",
    ),
    "post-processing": (
        "Post-processing",
        "Where the targets are not the queries themselves, their distributions have to be derived "
        "from the pooled answers. Say how that was done, or that it was not needed.",
    ),
    "documentation": (
        "Documentation",
        "Write the study up so that a sceptic can follow it from the questions to the result.",
    ),
}
STEPS = tuple(Step(number, name, *_TEXTS[name]) for number, name in enumerate(_TEXTS, 1))


def step_named(name: str) -> Step:
    return next(step for step in STEPS if step.name == name)
