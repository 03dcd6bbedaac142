"""What the workflow's rules and scripts share: their settings, a job's frame, and what keeps results current."""
