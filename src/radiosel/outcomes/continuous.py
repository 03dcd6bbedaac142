"""Any numeric column."""

from radiosel.arrays import Array
from radiosel.outcomes.accuracy import Accuracy, correlation
from radiosel.outcomes.gaussian import Gaussian, change_in, effect_label
from radiosel.outcomes.protocol import Description, OutcomeModel, Recorded


class Continuous(OutcomeModel):
    needs, allows = ("column",), ("time_unit",)

    def response(self, recorded: Recorded) -> Gaussian:
        return Gaussian(recorded.values)

    def describe(self, recorded: Recorded) -> Description:
        name, unit = self.settings["column"], self.settings.get("time_unit", "")
        methods, modelled = f"The outcome, {name}, was analysed by linear regression.", f"{name}, in a linear model"
        return Description(name, effect_label(name, unit), methods, change_in(name, unit), modelled=modelled)

    def accuracy(self, recorded: Recorded, predictor: Array) -> Accuracy:
        return correlation(recorded.values, predictor)
