"""Which form answers which of a session's questions."""

from elicit.judgments.answer_form import AnswerForm
from elicit.judgments.methods.questionnaire import Questionnaire, QuestionnaireForm
from elicit.judgments.methods.slim.independence import IndependenceForm, Suspects
from elicit.judgments.methods.slim.indices import Acceptance, AcceptanceForm
from elicit.judgments.methods.slim.ratings import IdealForm, IdealPoint, Ratings, RatingsForm
from elicit.judgments.methods.slim.weighing import TECHNIQUES
from elicit.judgments.methods.slim.weights import Weighing
from elicit.studies.definition import Definition

_FORMS: dict[type[Definition], type[AnswerForm]] = {
    Ratings: RatingsForm,
    IdealPoint: IdealForm,
    Suspects: IndependenceForm,
    Acceptance: AcceptanceForm,
    Questionnaire: QuestionnaireForm,
}


def form_for(definition: Definition) -> type[AnswerForm]:
    if isinstance(definition, Weighing):
        return TECHNIQUES[definition.technique]
    return _FORMS[type(definition)]
