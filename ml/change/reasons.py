"""Why carbon is withheld. Arrays hold the numbers, and the marts the names."""

from enum import IntEnum, auto

import numpy as np
import pandas as pd


class Reason(IntEnum):
    NONE = 0
    CONTROL = auto()
    NO_SIZE = auto()
    OVERLAP = auto()
    DUPLICATE = auto()
    LEFT = auto()
    ENROLLED_LATER = auto()
    NO_PREDICTION = auto()
    NO_START_PREDICTION = auto()
    UNSUPPORTED_PREDICTION = auto()
    UNSUPPORTED_JUMP = auto()
    FELLED = auto()
    NO_UNCERTAINTY = auto()
    NO_EVIDENCE = auto()
    BEFORE_CHECK = auto()
    PENDING = auto()
    NOT_CONFIRMED = auto()
    SAMPLING_ERROR = auto()
    NO_GAIN = auto()
    LOSS_ELSEWHERE = auto()


EXPLANATIONS = {
    Reason.NO_SIZE: "The farm has no size.",
    Reason.OVERLAP: "The land lies in another farm too, and counts there.",
    Reason.DUPLICATE: "The farm has the size and the predictions of another, and counts there.",
    Reason.LEFT: "The farm has left the programme.",
    Reason.ENROLLED_LATER: "The farm had not yet joined the programme.",
    Reason.NO_PREDICTION: "The farm has no prediction for the last year, so its trees may be gone.",
    Reason.NO_START_PREDICTION: "The farm has no prediction for an earlier year that the check needs.",
    Reason.UNSUPPORTED_PREDICTION: "The farm's prediction is over twice the heaviest plot.",
    Reason.UNSUPPORTED_JUMP: "The farm's prediction rises far more than the other farms' do, and than any plot did.",
    Reason.FELLED: "The imagery shows the farm as felled.",
    Reason.NO_UNCERTAINTY: "The stratum has too few validation plots for PU008's uncertainty.",
    Reason.NO_EVIDENCE: "Neither plots nor control areas check the predicted change.",
    Reason.BEFORE_CHECK: "These years came before the first survey.",
    Reason.PENDING: "These years came after the last check, and wait for the next.",
    Reason.NOT_CONFIRMED: "The evidence shows another change than the imagery does.",
    Reason.SAMPLING_ERROR: "The claim stops at the lower end of the 90% interval.",
    Reason.NO_GAIN: "There is no gain to claim.",
    Reason.LOSS_ELSEWHERE: "Another stratum's established loss is set against the gain.",
}


def named(reasons: np.ndarray) -> pd.api.extensions.ExtensionArray:
    """The names of an array of reasons; missing for none."""
    return pd.array([reason.name.lower() if reason else None for reason in Reason], dtype="str").take(reasons)
