"""The coverage study and the synthetic cohort."""
