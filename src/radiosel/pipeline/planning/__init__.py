"""What the workflow must know before any job runs."""
