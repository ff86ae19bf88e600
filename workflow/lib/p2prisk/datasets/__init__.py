"""The published data: their sources, their checks and their simulated stand-ins."""
