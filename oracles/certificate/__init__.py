"""The checker of certificates. docs/certificates.md is its specification, and theorem.py the place to start."""

from .functionals import ProofBudget
from .maps import RejectedError
from .oracle import CertificateOracle
from .theorem import check_presentation, check_resolution, check_surjection

__all__ = [
    "CertificateOracle",
    "ProofBudget",
    "RejectedError",
    "check_presentation",
    "check_resolution",
    "check_surjection",
]
