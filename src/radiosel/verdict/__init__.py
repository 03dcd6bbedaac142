"""What a prepared analysis tells its user: the consensus, the evidence for each pathway, and the warnings."""
