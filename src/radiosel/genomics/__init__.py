"""From expression to pathway scores."""
