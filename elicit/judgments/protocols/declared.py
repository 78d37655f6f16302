"""Every protocol, by name."""

from elicit.judgments.protocols.estimates import DELPHI, IDEA, INDIVIDUAL, NOMINAL, PREPARED
from elicit.judgments.protocols.factors_first import ALONE, TOGETHER
from elicit.judgments.protocols.machine import DESK, DRAFT, Phase, Protocol
from elicit.judgments.protocols.sessions import CONSENSUS, PRIVATE_FIRST
from elicit.judgments.protocols.voting import IDEAS

AT_THE_DESK = Protocol(
    name=DESK,
    title="Sheet of evidence",
    summary="The facilitator enters what was observed.",
    phases={DRAFT: Phase(title="Open", instruction="")},
    uses_variables=False,
)
PANEL_PROTOCOLS = {
    protocol.name: protocol
    for protocol in (
        INDIVIDUAL,
        NOMINAL,
        DELPHI,
        IDEA,
        IDEAS,
        CONSENSUS,
        PRIVATE_FIRST,
        ALONE,
        TOGETHER,
        PREPARED,
    )
}
PROTOCOLS = {**PANEL_PROTOCOLS, DESK: AT_THE_DESK}
