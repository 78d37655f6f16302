"""The chain alone, read as the verifier reads it."""

from elicit.audit.chain import chain_faults
from elicit.bundle.database import read_rows
from elicit.bundle.entries import entries_in


def first_fault(study):
    return next(chain_faults([entry.link for entry in entries_in(read_rows(study))]), None)
