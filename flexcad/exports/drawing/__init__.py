"""The drawing: projection, dimensioning, layout and the writers, each on its own."""
