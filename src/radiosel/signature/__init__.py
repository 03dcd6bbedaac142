"""The signature: a linear predictor of all pathways that no seed moves, its accuracy, and its link to imaging."""
