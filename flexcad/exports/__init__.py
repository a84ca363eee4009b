"""Files for other people and programs: solids, the sidecar, drawings and plots."""
