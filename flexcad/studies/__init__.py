"""Many designs at once: sweeps, and dimensions from requirements."""
