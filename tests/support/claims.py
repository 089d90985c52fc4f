from bigraded.core.engines import engine_for
from bigraded.crosscheck.claims import claim_of


def true_claim(rep, engine="reference"):
    """Everything that an engine says of the FI-Rep."""
    return claim_of(rep, engine_for(engine, rep.f))
