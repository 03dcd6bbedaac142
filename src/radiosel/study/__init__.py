"""A study as its user describes it: the config, the sample sheet, and who can be analysed."""
