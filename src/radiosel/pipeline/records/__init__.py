"""The work files that jobs hand to each other, and the traces of what each was made from."""
