"""Every protocol, by name."""

from elicit.judgments.protocols.estimates import DELPHI, IDEA, INDIVIDUAL, NOMINAL
from elicit.judgments.protocols.factors_first import ALONE, TOGETHER
from elicit.judgments.protocols.sessions import CONSENSUS, PRIVATE_FIRST
from elicit.judgments.protocols.voting import IDEAS

PROTOCOLS = {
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
    )
}
