"""The models of notices, of their payments, history and proofs of service, and of the schedule of penalties."""

from noiseapp.enforcement.notices.models.notices import Notice as Notice, Outcome as Outcome, Plea as Plea
from noiseapp.enforcement.notices.models.payments_and_history import (
    Payment as Payment,
    Step as Step,
    Suspension as Suspension,
)
from noiseapp.enforcement.notices.models.proofs import Proof as Proof
from noiseapp.enforcement.notices.models.schedules import (
    MEASURED as MEASURED,
    Band as Band,
    FixedSum as FixedSum,
    Ground as Ground,
    Schedule as Schedule,
    UnitValue as UnitValue,
)
