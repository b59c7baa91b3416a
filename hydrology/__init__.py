"""The equations of Colorado urban hydrology, as pure functions. No limits and no verdicts."""
