"""The workflow's jobs: the only code that knows both the config and the result files."""
