"""Finite elements on the exported solid, as a check that shares no mesh with the models."""
