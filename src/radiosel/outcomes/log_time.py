"""The paper's outcome: the logarithm of the recorded time, censored or not."""

import numpy as np

from radiosel.arrays import Array
from radiosel.messages import warn
from radiosel.outcomes.accuracy import Accuracy, concordance
from radiosel.outcomes.gaussian import Gaussian, change_in, effect_label
from radiosel.outcomes.protocol import Description, OutcomeModel, Recorded


class LogTime(OutcomeModel):
    needs, allows = ("time", "event"), ("event_coding", "start", "time_unit")

    def response(self, recorded: Recorded) -> Gaussian:
        if censored := int(np.sum(recorded.events() == 0)):
            warn(
                f"{censored} of {len(recorded.values)} survival times are censored, and log_time treats them as "
                "deaths. The effects describe follow-up time, not survival. Use outcome.model: restricted_mean."
            )
        return Gaussian(np.log(recorded.values))

    def describe(self, recorded: Recorded) -> Description:
        name = "log recorded time"
        modelled = f"the logarithm of the recorded time, whether censored or not ({recorded.counts()})"
        methods = f"The outcome was {modelled}, and was analysed by linear regression."
        return Description(name, effect_label(name), methods, change_in(name), modelled=modelled)

    def accuracy(self, recorded: Recorded, predictor: Array) -> Accuracy:
        return concordance(recorded.values, recorded.events(), -predictor)
