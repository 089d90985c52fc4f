from .core.betti import BettiNumbers
from .core.fields import Field
from .core.firep import FIRep
from .core.matrix import GradedMatrix
